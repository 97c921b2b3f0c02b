// Package baudot translates between text and the five-bit teleprinter code of
// ITU-T Recommendation S.1 and its variants.
//
// Five bits give only 32 codes, so most codes have two meanings, a letter and
// a figure, and two shift codes choose between them. The first bit sent is the
// least significant.
package baudot

import "markspace/modem"

// The codes that mean the same in both shifts.
const (
	Blank          byte = 0
	LineFeed       byte = 2
	Space          byte = 4
	CarriageReturn byte = 8
	Figures        byte = 27
	Letters        byte = 31
)

// Bits is the length of a code.
const Bits = 5

const codeCount = 1 << Bits

// A table holds the character of each code, or zero if it prints nothing.
type table string

const letters table = "\x00E\nA SIU\rDRJNFCKTZLWHYPQOBG\x00MXV\x00"

// figuresOf holds the half in which the alphabets differ. ITA2 leaves the
// figures of F, G and H to each country, and has "who are you?" on D.
var figuresOf = map[modem.Alphabet]table{
	modem.US:      "\x003\n- \a87\r$4',!:(5\")2#6019?&\x00./;\x00",
	modem.ITA2:    "\x003\n- '87\r\x054\a,!:(5+)2#6019?&\x00./=\x00",
	modem.Elektor: "\x003\n- '87\r$4\a,>:(5+)2<6019?*\x00./=\x00",
}

// figuresIn returns the figures of an alphabet, or those of US if it is unknown.
func figuresIn(alphabet modem.Alphabet) table {
	if figures, known := figuresOf[alphabet]; known {
		return figures
	}
	return figuresOf[modem.US]
}

// text is what a code prints.
func (t table) text(code byte) string {
	if t[code] == 0 {
		return ""
	}
	return string(t[code : code+1])
}

// hasTwoMeanings reports whether the shift changes what a code prints.
func hasTwoMeanings(code byte) bool { return 'A' <= letters[code] && letters[code] <= 'Z' }
