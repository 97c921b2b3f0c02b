package levels

import (
	"fmt"
	"time"

	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// lookAhead is the most codes that are shown to the Baudot decoder in advance: a word.
const lookAhead = 8

// A Printer gives characters off a line their text.
type Printer struct {
	baudot    *baudot.Decoder
	asciiMask byte
}

// NewPrinter makes a Printer that follows the alphabet and shift rules of settings.
func NewPrinter(settings modem.Settings) *Printer {
	printer := &Printer{asciiMask: 0xFF}
	if givenBits(settings) == 0 {
		printer.asciiMask = 0x7F // an eighth bit that nobody has named is most often parity
	}
	// A line has no tones, so its rate alone must tell an amateur from a weather station.
	settings.Mode, settings.MarkHz, settings.SpaceHz = modem.Auto, 0, 0
	printer.baudot = baudot.NewDecoder(settings)
	return printer
}

// Print describes a character of so many bits that ended at a time. The codes
// that follow it, if known, help to tell letters from figures.
func (p *Printer) Print(char uart8250.Char, bits int, end time.Duration, following ...byte) modem.Char {
	printed := modem.Char{
		Time: end.Seconds(), Mode: modeOf(bits), Code: char.Code, Confidence: float64(char.Margin),
		ParityError: char.ParityError, FramingError: char.FramingError,
	}
	if bits == baudot.Bits {
		printed.Text = p.baudot.Decode(char.Code, following...)
	} else {
		printed.Text = string(rune(char.Code & p.asciiMask))
	}
	return printed
}

func modeOf(bits int) modem.Mode {
	if bits == baudot.Bits {
		return modem.RTTY
	}
	return modem.ASCII
}

// Describe puts what a Decoder has found into words.
func Describe(found modem.Settings, measuredBaud float64) string {
	polarity := "normal"
	if found.Reverse {
		polarity = "reversed"
	}
	return fmt.Sprintf("%s at %.1f Bd, %d bits, %s", found.Mode, measuredBaud, found.Bits, polarity)
}
