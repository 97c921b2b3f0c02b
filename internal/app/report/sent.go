package report

import (
	"fmt"
	"strings"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station/printer"
	"markspace/modem"
)

// sentLineBytes ends, at its next space, a line that is longer than a
// teleprinter's, so that an over without line ends is shown as it goes.
const sentLineBytes = 72

// A Transcript puts what the station has sent into words, a frame or a line of
// text at a time:
//
//	sent rtty: CQ CQ DE N0CALL
type Transcript struct {
	Tell func(began time.Time, line string)

	printer         printer.Printer
	text            []byte // of the line so far
	mode            modem.Mode
	began, lastChar time.Time
}

// Char takes a character that was sent at the given time.
func (t *Transcript) Char(now time.Time, char modem.Char) {
	if char.Mode != t.mode {
		t.End()
	}
	if len(t.text) == 0 {
		t.mode, t.began = char.Mode, now
	}
	t.text, t.lastChar = t.printer.Char(t.text, char), now
	long := len(t.text) > sentLineBytes && char.Text == " " || len(t.text) >= logLineBytes
	if long || strings.ContainsAny(char.Text, "\r\n") {
		t.End()
	}
}

// Frame takes a frame that was sent at the given time.
func (t *Transcript) Frame(now time.Time, frame modem.Frame) {
	t.End()
	t.tell(now, frame.Mode, ax25.Monitor(frame.Data))
}

// Tick ends a line whose over has ended or has paused.
func (t *Transcript) Tick(now time.Time, keyed bool) {
	if !keyed || now.Sub(t.lastChar) > logPause {
		t.End()
	}
}

// End tells the line that has been begun, unless it is blank.
func (t *Transcript) End() {
	if text := strings.TrimRight(string(t.text), " \n"); text != "" {
		t.tell(t.began, t.mode, text)
	}
	t.text = t.text[:0]
}

func (t *Transcript) tell(began time.Time, mode modem.Mode, text string) {
	t.Tell(began, fmt.Sprintf("sent %s: %s", mode, text))
}
