package baudot

import (
	"strings"
	"unicode"

	"markspace/internal/base/standin"
	"markspace/modem"
)

// unknownShift stands for a receiver that may be in either shift.
const unknownShift = Blank

// An Encoder turns text into codes. After figures and a space it sends a shift
// whichever comes next, so the text is right with and without unshift on space.
type Encoder struct {
	figures table

	shift       byte // the receiver's: Letters, Figures or unknownShift
	afterReturn bool
}

// NewEncoder makes an Encoder for an alphabet.
func NewEncoder(alphabet modem.Alphabet) *Encoder { return &Encoder{figures: figuresIn(alphabet)} }

// Append appends the codes that print char, with any shift that they need. A
// line feed gets a carriage return before it unless it has one.
//
// The code has no case, so a small letter is exact. For a character that the
// alphabet lacks, the nearest thing or else a question mark is sent, and exact
// is false. Invisible characters that it lacks send nothing.
func (e *Encoder) Append(dst []byte, char rune) (codes []byte, exact bool) {
	capital := unicode.ToUpper(char)
	if char == '\n' && !e.afterReturn {
		dst = append(dst, CarriageReturn)
	}
	e.afterReturn = char == '\r'

	if code, found := letters.find(capital); found {
		return e.appendCode(dst, code, Letters), true
	}
	if code, found := e.figures.find(char); found {
		return e.appendCode(dst, code, Figures), true
	}
	for _, standIn := range standin.InBaudot(char, e.has) {
		dst, _ = e.Append(dst, standIn)
	}
	return dst, false
}

func (e *Encoder) has(char rune) bool {
	_, isLetter := letters.find(unicode.ToUpper(char))
	_, isFigure := e.figures.find(char)
	return isLetter || isFigure
}

// Reset makes the next letter or figure carry its shift. Call it when a
// transmission begins, and after sending codes that the Encoder did not make.
func (e *Encoder) Reset() { e.shift, e.afterReturn = unknownShift, false }

func (e *Encoder) appendCode(dst []byte, code, shift byte) []byte {
	switch {
	case hasTwoMeanings(code) && e.shift != shift:
		dst, e.shift = append(dst, shift), shift
	case !hasTwoMeanings(code) && e.shift == Figures:
		e.shift = unknownShift // some receivers also unshift at the end of a line
	}
	return append(dst, code)
}

func (t table) find(char rune) (code byte, found bool) {
	index := strings.IndexRune(string(t), char)
	return byte(index), index > 0
}
