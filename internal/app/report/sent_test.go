package report

import (
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/modem"
)

func TestSentTextComesInLines(t *testing.T) {
	var lines []string
	transcript, now := Transcript{Tell: func(_ time.Time, line string) { lines = append(lines, line) }}, time.Now()
	send := func(mode modem.Mode, text string) {
		for _, letter := range text {
			transcript.Char(now, modem.Char{Mode: mode, Text: string(letter)})
		}
	}
	send(modem.RTTY, "\r\n\r\nCQ\r\r\nDE N0")
	transcript.Tick(now.Add(time.Second), true)
	send(modem.RTTY, "CALL")
	transcript.Tick(now, false)
	send(modem.RTTY, "HELD")
	transcript.Tick(now.Add(2*logPause), true)
	send(modem.RTTY, "K")
	send(modem.CW, strings.Repeat("PARIS ", 14))
	transcript.End()

	want := []string{"sent rtty: CQ", "sent rtty: DE N0CALL", "sent rtty: HELD", "sent rtty: K", "sent cw:" + strings.Repeat(" PARIS", 13), "sent cw: PARIS"}
	if !slices.Equal(lines, want) {
		t.Errorf("got %q", lines)
	}
}
