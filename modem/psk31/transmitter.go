package psk31

import (
	"cmp"
	"math"
	"math/bits"
	"time"
	"unicode/utf8"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// Other programs open their squelch on a second of reversals and close it
	// on a second of steady carrier. At a higher rate these take as long.
	preambleSymbols  = 32
	postambleSymbols = 32
	// idleSymbols is the length of an average character with its gap.
	idleSymbols = 8
)

type transmitter struct {
	code             code
	baud             float64
	symbolsPerSample float64
	carrier          dsp.Oscillator

	register uint8     // the last bits
	level    complex64 // at the last symbol: a phasor, or 0 off the air
	progress float64   // from the last symbol to the next, 0 to 1
}

// NewTransmitter makes a transmitter for audio at rate Hz: of QPSK31 if that is
// the mode, and otherwise of PSK31. Its rate is [modem.Settings.PSKBaud]. It sends
// characters beyond ASCII as UTF-8.
func NewTransmitter(s modem.Settings, rate int) (modem.TextTransmitter, error) {
	s, err := complete(s, rate)
	if err != nil {
		return nil, err
	}
	t := &transmitter{
		code:             binaryCode,
		baud:             s.PSKBaud(),
		symbolsPerSample: s.PSKBaud() / float64(rate),
		carrier:          dsp.NewOscillator(s.ToneHz, float64(rate)),
	}
	if s.Mode == modem.QPSK31 {
		if t.code = qpskCodes[usualSense]; s.Reverse {
			t.code = qpskCodes[mirroredSense]
		}
	}
	return t, nil
}

func (t *transmitter) Begin(dst []float32, lead time.Duration) []float32 {
	t.register = 0
	dst = t.glide(dst, 1)
	return t.repeat(dst, false, t.symbolsIn(lead, preambleSymbols))
}

func (t *transmitter) End(dst []float32, tail time.Duration) []float32 {
	if t.code.states() == qpskStates {
		// Idling takes the last character through a decoder before the carrier closes its squelch.
		dst = t.repeat(dst, false, t.symbolsIn(0, postambleSymbols))
	}
	dst = t.repeat(dst, true, t.symbolsIn(tail, postambleSymbols))
	return t.glide(dst, 0)
}

func (t *transmitter) Char(dst []float32, char rune) ([]float32, bool) {
	var encoded [utf8.UTFMax]byte
	for _, b := range utf8.AppendRune(encoded[:0], char) {
		dst = t.Code(dst, b)
	}
	return dst, utf8.ValidRune(char)
}

func (t *transmitter) Code(dst []float32, code byte) []float32 {
	word := varicode[code]
	for i := bits.Len16(word) - 1; i >= 0; i-- {
		dst = t.repeat(dst, word>>i&1 == 1, 1)
	}
	return t.repeat(dst, false, gapBits)
}

func (t *transmitter) Idle(dst []float32) []float32 { return t.repeat(dst, false, idleSymbols) }

// symbolsIn is how many fill a time, or at least that of so many symbols of PSK31.
func (t *transmitter) symbolsIn(length time.Duration, least float64) int {
	return int(math.Ceil(max(length.Seconds()*t.baud, least*t.baud/baud)))
}

// repeat sends a bit count times.
func (t *transmitter) repeat(dst []float32, one bool, count int) []float32 {
	for range count {
		if t.register <<= 1; one {
			t.register |= 1
		}
		dst = t.glide(dst, dsp.Mul(cmp.Or(t.level, 1), t.code[int(t.register)%len(t.code)].phasor()))
	}
	return dst
}

// glide takes one symbol's time to move to the next level along half a cosine.
func (t *transmitter) glide(dst []float32, next complex64) []float32 {
	for ; t.progress < 1; t.progress += t.symbolsPerSample {
		envelope := next + dsp.Scale(t.level-next, float32((1+math.Cos(math.Pi*t.progress))/2))
		dst = append(dst, imag(dsp.Mul(envelope, t.carrier.Next())))
	}
	t.progress--
	t.level = next
	return dst
}
