package skim

import (
	"bytes"
	"slices"
	"strings"

	"markspace/internal/station/printer"
	"markspace/modem"
)

const (
	// A line ends at the first space beyond a teleprinter's width, and at the latest at a wide printer's.
	lineBytes, longestLineBytes = 72, 132
	// linePauseSeconds outlast a figure in CW at 5 wpm.
	linePauseSeconds = 5

	// keptChars are over a minute of RTTY, and take a second on a cable at 4800 Bd.
	keptChars = 500
	// keptTextBytes fill a label on the panel, and a few lines beside it.
	keptTextBytes = 300
)

// A transcript is one signal and what it has said.
type transcript struct {
	Signal
	listedAt int // the last look at which it was in the View

	printer printer.Printer
	chars   []modem.Char // the latest, for when it is picked

	line      []byte  // so far
	lastTime  float64 // of its last character
	arrivedAt float64 // seconds of input at which that came, which is later
}

// remember takes a character, and returns what it prints.
func (t *transcript) remember(char modem.Char) (printed string) {
	last := len(t.chars) - 1
	if isIdle := char.Text == "" && last >= 0 && t.chars[last].Code == char.Code; !isIdle {
		if len(t.chars) == keptChars {
			t.chars = slices.Delete(t.chars, 0, 1)
		}
		t.chars = append(t.chars, char)
	}
	char.MarkHz = 0 // the number says which station it is, and no jump in pitch does
	printed = string(t.printer.Char(nil, char))
	if t.Text += withoutBell(printed); len(t.Text) > keptTextBytes {
		t.Text = strings.ToValidUTF8(t.Text[len(t.Text)-keptTextBytes:], "")
	}
	return printed
}

// withoutBell keeps a whole band from ringing.
func withoutBell(printed string) string { return strings.ReplaceAll(printed, "\a", "") }

// addToLine appends printed text, and ends each line that it completes.
func (r *Receiver) addToLine(t *transcript, printed string, time float64) {
	if time-t.lastTime > linePauseSeconds { // in text that comes late, and all at once
		r.endLine(t)
	}
	t.lastTime, t.arrivedAt = time, r.clock.seconds()
	for _, letter := range withoutBell(printed) {
		if letter != '\n' {
			t.line = append(t.line, string(letter)...)
		}
		if letter == '\n' || letter == ' ' && len(t.line) > lineBytes || len(t.line) >= longestLineBytes {
			r.endLine(t)
		}
	}
}

// endLine passes on the line that has been begun, unless it is blank.
func (r *Receiver) endLine(t *transcript) {
	text := string(bytes.TrimSpace(t.line))
	if t.line = t.line[:0]; text == "" {
		return
	}
	line := Line{Mode: t.Settings.Mode, Frequency: r.band.Label(t.Hz), Text: text}
	r.out.Report(Report{Line: &line, OnAir: r.band.OnAir})
	if r.picked == nil {
		r.compose(t, line.String()+"\n")
	}
}

// compose shows terminals text that no station has sent.
func (r *Receiver) compose(about *transcript, text string) {
	r.out.Char(modem.Char{Time: r.clock.seconds(), Mode: modem.Auto, Text: text, Confidence: 1, SNR: about.SNR, Signal: about.Number})
}
