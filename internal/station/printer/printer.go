// Package printer shows what a radio receives as text that is safe on a terminal.
package printer

import (
	"math"
	"strings"
	"unicode"

	"markspace/internal/ax25"
	"markspace/modem"
)

// otherStationHz is a jump in pitch that no receiver makes while it follows one signal.
const otherStationHz = 150

// A Printer knows where on its line it is.
// The zero value ends lines with a line feed, for standard output.
type Printer struct {
	// CRLF ends lines as a raw terminal needs it.
	CRLF bool

	markHz   float64 // of the last character that had one
	midLine  bool
	returned bool // a carriage return has ended the line, and its line feed may follow
}

// Char appends what a character prints. One with a parity error shows as <A?>.
// Escape shows as <0x1b>; other controls print nothing, as on a teleprinter,
// except for tab, Baudot's bell and line ends. CR, LF, CR LF and CR CR LF each
// make one new line, so no text is ever overprinted. Text from another
// station starts a line of its own.
func (p *Printer) Char(dst []byte, char modem.Char) []byte {
	if char.MarkHz != 0 {
		if p.markHz != 0 && math.Abs(char.MarkHz-p.markHz) > otherStationHz {
			dst = p.EndLine(dst)
		}
		p.markHz = char.MarkHz
	}
	if char.ParityError {
		return p.print(dst, "<"+strings.Map(visible, char.Text)+"?>")
	}
	for _, letter := range char.Text {
		switch {
		case letter == '\r':
			p.returned = p.returned || p.midLine
			dst = p.EndLine(dst)
		case letter == '\n' && p.returned:
			p.returned = false
		case letter == '\n':
			dst = p.newLine(dst)
		case letter == '\x1b':
			dst = p.print(dst, "<0x1b>")
		case letter == '\a' && char.Mode == modem.RTTY:
			dst = append(dst, '\a')
		case letter == '\t' || unicode.IsGraphic(letter):
			dst = p.print(dst, string(letter))
		}
	}
	return dst
}

// Frame appends a monitor line, on a line of its own.
func (p *Printer) Frame(dst []byte, frame modem.Frame) []byte {
	return p.newLine(p.print(p.EndLine(dst), ax25.Monitor(frame.Data)))
}

// EndLine appends a line end if a line has been begun.
func (p *Printer) EndLine(dst []byte) []byte {
	if !p.midLine {
		return dst
	}
	return p.newLine(dst)
}

func (p *Printer) print(dst []byte, text string) []byte {
	p.midLine, p.returned = true, false
	return append(dst, text...)
}

func (p *Printer) newLine(dst []byte) []byte {
	p.midLine = false
	if p.CRLF {
		dst = append(dst, '\r')
	}
	return append(dst, '\n')
}

// visible is a strings.Map function that drops controls.
func visible(letter rune) rune {
	if unicode.IsGraphic(letter) {
		return letter
	}
	return -1
}
