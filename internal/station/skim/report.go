package skim

import (
	"fmt"
	"strings"

	"markspace/internal/station/spots"
	"markspace/modem"
)

// A Sink takes what a Receiver has copied.
type Sink interface {
	// Char takes what a terminal is to show, always with a Signal: the picked signal's
	// characters, or without one each Line. What the Receiver has composed itself, and
	// so has no Code, is in mode auto.
	Char(modem.Char)
	// Frame takes packet, which mode auto copies from audio beside the text.
	Frame(modem.Frame)
	// Report takes everything, whatever is picked.
	Report(Report)
}

// A Report is one thing that has been copied. The other two are nil.
type Report struct {
	Char *Char
	Line *Line
	Spot *spots.Spot

	OnAir bool // as in the Band
}

// A Char is a character that prints something.
type Char struct {
	modem.Char
	Printed string  // safe on a terminal
	Hz      float64 // of its signal, as users see it
}

// A Line is a whole line of one signal's text.
type Line struct {
	Mode      modem.Mode
	Frequency string // with its unit
	Text      string // safe on a terminal, and without a line end
}

// String puts the text behind its frequency and mode, in columns.
func (l Line) String() string { return fmt.Sprintf("%9s %-6s %s", l.Frequency, l.Mode, l.Text) }

// IsLine reports whether what a Sink got as a Char is a Line.
func IsLine(char modem.Char) bool {
	return char.Mode == modem.Auto && strings.HasSuffix(char.Text, "\n")
}

// A View is the band at one moment. It is shared, and must not be changed.
type View struct {
	Band
	Signals []Signal // by rising number; the picked one stays when it has gone
	Spots   int      // so far
}

// A Signal is one station.
type Signal struct {
	Number   int
	Settings modem.Settings // with its tones as the Band has them
	ToneHz   float64        // its pitch, or its mark
	Hz       float64        // the same, as users see it
	SNR      float64        // dB, in 3 kHz
	Carrier  bool           // it is being heard at this moment
	Text     string         // the latest, safe on a terminal
	Picked   bool
}
