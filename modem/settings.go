package modem

import (
	"cmp"
	"math"
)

// PSK31Baud is the rate of PSK31, in symbols a second.
const PSK31Baud = 31.25

// Parity is the rule for the bit that may follow a character's data bits.
type Parity string

// The parities.
const (
	NoParity   Parity = "none"
	EvenParity Parity = "even"
	OddParity  Parity = "odd"
)

// An Alphabet says which figures the five-bit codes stand for.
type Alphabet string

// The alphabets.
const (
	US      Alphabet = "us"
	ITA2    Alphabet = "ita2"
	Elektor Alphabet = "elektor"
)

// Unshift says whether a space returns a teleprinter to letters.
type Unshift string

// The rules for unshift on space.
const (
	UnshiftAuto Unshift = "auto" // learnt from the sender's habits
	UnshiftOn   Unshift = "on"
	UnshiftOff  Unshift = "off"
)

// A Design is one of several receivers for the same mode.
type Design string

// The designs.
const (
	Best     Design = "best"
	Filter   Design = "filter"
	Envelope Design = "envelope"
	Tanlock  Design = "tanlock"
)

// A Framing is a way of marking off and protecting a frame on the air.
type Framing string

// The framings.
const (
	AX25    Framing = "ax25"     // HDLC: flags, bit stuffing and a check sequence
	FX25    Framing = "fx25"     // the same inside a Reed-Solomon block
	IL2P    Framing = "il2p"     // a sync word and Reed-Solomon blocks
	IL2PCRC Framing = "il2p-crc" // the same, and a check sequence
)

// Settings describe a signal and how to receive it. A field left at zero takes
// the mode's default, or is searched for when the mode is Auto. A field that
// the mode has no use for is ignored.
type Settings struct {
	Mode Mode

	MarkHz  float64 // either tone may be the higher
	SpaceHz float64
	Reverse bool // swap mark and space; in QPSK31, send in the other phase sense
	Baud    float64

	Bits     int // data bits in a character, 5 to 8
	Parity   Parity
	StopBits float64 // as sent, 1 to 2; any length from 1 up is received

	ToneHz float64 // pitch of CW and PSK31; carrier of BPSK
	WPM    float64 // CW speed; zero tracks it

	Alphabet Alphabet
	Unshift  Unshift

	AutoLineFeed bool // print a line feed after each carriage return
	MaxFigures   int  // return to letters after this many figures; zero never does

	NoDiddle bool // when sending Baudot, idle on steady mark and not on letter shifts

	Design    Design
	NoSquelch bool // print even what is probably noise
	NoAFC     bool // stay on the given tones
	NoRepair  bool // never change bits to make a frame's check sequence fit

	// MinFrameBytes is the shortest frame that is received, without its check
	// sequence: 1 to 15. Zero means 15, the shortest that AX.25 has.
	MinFrameBytes int

	// Framing is what a packet mode sends. All framings are always received.
	Framing Framing
}

// WithDefaults fills in the fields that were left at zero. One tone given
// alone keeps the mode's usual shift to the other. Reverse is carried out by
// swapping the tones, so MarkHz is then truly the tone of a mark.
func (s Settings) WithDefaults() Settings {
	s.Mode = cmp.Or(s.Mode, Auto)
	s.Alphabet = cmp.Or(s.Alphabet, US)
	s.Unshift = cmp.Or(s.Unshift, UnshiftAuto)
	s.Design = cmp.Or(s.Design, Best)
	usual := s.Mode.definition().usual
	if usual.Mode == "" {
		return s
	}

	shiftHz := usual.SpaceHz - usual.MarkHz
	switch {
	case s.MarkHz == 0 && s.SpaceHz == 0:
		s.MarkHz, s.SpaceHz = usual.MarkHz, usual.SpaceHz
	case s.MarkHz == 0:
		s.MarkHz = s.SpaceHz - shiftHz
	case s.SpaceHz == 0:
		s.SpaceHz = s.MarkHz + shiftHz
	}
	if s.Reverse && s.Mode != QPSK31 {
		s.MarkHz, s.SpaceHz, s.Reverse = s.SpaceHz, s.MarkHz, false
	}
	s.Baud = cmp.Or(s.Baud, usual.Baud)
	s.Bits = cmp.Or(s.Bits, usual.Bits)
	s.Parity = cmp.Or(s.Parity, NoParity)
	s.StopBits = cmp.Or(s.StopBits, usual.StopBits)
	s.ToneHz = cmp.Or(s.ToneHz, usual.ToneHz)
	s.Framing = cmp.Or(s.Framing, usual.Framing)
	return s
}

// PSKBaud is the rate of modes PSK31 and QPSK31: 62.5 or 125 if Baud is about
// that, and otherwise [PSK31Baud]. Any other Baud is left over from another mode.
func (s Settings) PSKBaud() float64 {
	for _, baud := range [...]float64{2 * PSK31Baud, 4 * PSK31Baud} {
		if math.Abs(s.Baud-baud) <= 1 { // the modes are called PSK63 and PSK125
			return baud
		}
	}
	return PSK31Baud
}
