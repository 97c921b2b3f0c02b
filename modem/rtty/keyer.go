package rtty

import (
	"time"

	"markspace/internal/base/standin"
	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// A keyer turns text into the levels on a teleprinter's line.
type keyer struct {
	format  uart8250.Format
	line    *uart8250.Transmitter
	encoder *baudot.Encoder
	diddle  bool
	codes   []byte
}

// NewKeyer makes a transmitter whose samples are not audio but the line's
// level, +1 for mark and -1 for space, rate times a second. It is for a radio
// that shifts its own carrier.
func NewKeyer(s modem.Settings, rate int) (modem.TextTransmitter, error) {
	// No tone is made, so the rate need not be high enough for one.
	s, err := complete(s, modem.MaxSampleRate)
	if err != nil {
		return nil, err
	}
	format := uart8250.FormatOf(s)
	line, err := uart8250.NewTransmitter(format, float64(rate))
	if err != nil {
		return nil, err
	}
	return &keyer{format: format, line: line, encoder: baudot.NewEncoder(s.Alphabet), diddle: s.Bits == baudot.Bits && !s.NoDiddle}, nil
}

// Begin sends mark for a character's time at least, which brings any receiver
// to wait for a start bit. The first character will carry its shift.
func (k *keyer) Begin(dst []float32, lead time.Duration) []float32 {
	k.encoder.Reset()
	return k.line.Hold(dst, uart8250.Mark, max(lead.Seconds()*k.format.Baud, k.charBits())+1)
}

// End adds a bit to the tail, as a receiver's filters lag by about that much.
func (k *keyer) End(dst []float32, tail time.Duration) []float32 {
	return k.line.Hold(dst, uart8250.Mark, max(tail, 0).Seconds()*k.format.Baud+1)
}

func (k *keyer) Char(dst []float32, char rune) (samples []float32, exact bool) {
	if k.format.Bits != baudot.Bits {
		for _, sent := range standin.For(char, k.hasByte) {
			dst = k.line.Send(dst, byte(sent))
		}
		return dst, k.hasByte(char)
	}
	k.codes, exact = k.encoder.Append(k.codes[:0], char)
	for _, code := range k.codes {
		dst = k.line.Send(dst, code)
	}
	return dst, exact
}

func (k *keyer) Code(dst []float32, code byte) []float32 {
	k.encoder.Reset() // the code may be a shift
	return k.line.Send(dst, code)
}

// Idle sends the letters shift in Baudot, which keeps receivers in step, unless
// steady mark was asked for. ASCII has no code that is as harmless.
func (k *keyer) Idle(dst []float32) []float32 {
	if k.diddle {
		return k.Code(dst, baudot.Letters)
	}
	return k.line.Hold(dst, uart8250.Mark, k.charBits())
}

func (k *keyer) charBits() float64 { return float64(k.format.StopIndex()) + k.format.StopBits }

// hasByte reports whether a character is in ASCII, or with eight bits in Latin-1.
func (k *keyer) hasByte(char rune) bool { return char>>k.format.Bits == 0 }
