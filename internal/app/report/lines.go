package report

import (
	"strings"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station/printer"
	"markspace/modem"
)

// longLineBytes ends, at its next space, a line that is longer than a
// teleprinter's, so that an over without line ends is shown as it goes.
const longLineBytes = 72

// Lines gathers text into whole lines, for where it must share a page with other
// things: what is sent, and what one of several radios receives.
type Lines struct {
	Tell func(began time.Time, mode modem.Mode, line string)

	printer         printer.Printer
	text            []byte // of the line so far
	mode            modem.Mode
	began, lastChar time.Time
}

// Char takes a character of the given time.
func (l *Lines) Char(now time.Time, char modem.Char) {
	if char.Mode != l.mode {
		l.End()
	}
	if len(l.text) == 0 {
		l.mode, l.began = char.Mode, now
	}
	l.text, l.lastChar = l.printer.Char(l.text, char), now
	long := len(l.text) > longLineBytes && char.Text == " " || len(l.text) >= logLineBytes
	if long || strings.ContainsAny(char.Text, "\r\n") {
		l.End()
	}
}

// Frame takes a frame of the given time.
func (l *Lines) Frame(now time.Time, frame modem.Frame) {
	l.End()
	l.Tell(now, frame.Mode, ax25.Monitor(frame.Data))
}

// Tick ends a line that has paused.
func (l *Lines) Tick(now time.Time) {
	if now.Sub(l.lastChar) > logPause {
		l.End()
	}
}

// End tells the line that has been begun, unless it is blank.
func (l *Lines) End() {
	if text := strings.TrimRight(string(l.text), " \n"); text != "" {
		l.Tell(l.began, l.mode, text)
	}
	l.text = l.text[:0]
}
