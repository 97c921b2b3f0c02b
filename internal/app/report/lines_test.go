package report

import (
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/modem"
)

func TestTextComesInLines(t *testing.T) {
	var lines []string
	transcript, now := Lines{Tell: func(_ time.Time, mode modem.Mode, line string) { lines = append(lines, string(mode)+": "+line) }}, time.Now()
	send := func(mode modem.Mode, text string) {
		for _, letter := range text {
			transcript.Char(now, modem.Char{Mode: mode, Text: string(letter)})
		}
	}
	send(modem.RTTY, "\r\n\r\nCQ\r\r\nDE N0")
	transcript.Tick(now.Add(time.Second))
	send(modem.RTTY, "CALL")
	transcript.End()
	send(modem.RTTY, "HELD")
	transcript.Tick(now.Add(2 * logPause))
	send(modem.RTTY, "K")
	send(modem.CW, strings.Repeat("PARIS ", 14))
	transcript.End()

	want := []string{"rtty: CQ", "rtty: DE N0CALL", "rtty: HELD", "rtty: K", "cw:" + strings.Repeat(" PARIS", 13), "cw: PARIS"}
	if !slices.Equal(lines, want) {
		t.Errorf("got %q", lines)
	}
}
