package psk31

import (
	"math"
	"math/bits"
	"time"
	"unicode/utf8"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// Other programs open their squelch on a second of reversals and close it
	// on a second of steady carrier.
	preambleSymbols  = 32
	postambleSymbols = 32
	// idleSymbols is the length of an average character with its gap.
	idleSymbols = 8
)

type transmitter struct {
	symbolsPerSample float64
	carrier          dsp.Oscillator

	level    float64 // at the last symbol: +1, -1, or 0 off the air
	progress float64 // from the last symbol to the next, 0 to 1
}

// NewTransmitter makes a PSK31 transmitter for audio at rate Hz. It sends
// characters beyond ASCII as UTF-8.
func NewTransmitter(s modem.Settings, rate int) (modem.TextTransmitter, error) {
	s.Mode = modem.PSK31
	if err := s.Check(rate); err != nil {
		return nil, err
	}
	return &transmitter{
		symbolsPerSample: baud / float64(rate),
		carrier:          dsp.NewOscillator(s.WithDefaults().ToneHz, float64(rate)),
	}, nil
}

func (t *transmitter) Begin(dst []float32, lead time.Duration) []float32 {
	dst = t.glide(dst, 1)
	return t.repeat(dst, false, max(preambleSymbols, symbolsIn(lead)))
}

func (t *transmitter) End(dst []float32, tail time.Duration) []float32 {
	dst = t.repeat(dst, true, max(postambleSymbols, symbolsIn(tail)))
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

func symbolsIn(length time.Duration) int { return int(math.Ceil(length.Seconds() * baud)) }

// repeat sends a bit count times: a one keeps the phase and a zero reverses it.
func (t *transmitter) repeat(dst []float32, one bool, count int) []float32 {
	for range count {
		next := math.Copysign(1, t.level)
		if !one {
			next = -next
		}
		dst = t.glide(dst, next)
	}
	return dst
}

// glide takes one symbol's time to move to the next level along half a cosine.
func (t *transmitter) glide(dst []float32, next float64) []float32 {
	for ; t.progress < 1; t.progress += t.symbolsPerSample {
		envelope := next + (t.level-next)*(1+math.Cos(math.Pi*t.progress))/2
		dst = append(dst, float32(envelope)*imag(t.carrier.Next()))
	}
	t.progress--
	t.level = next
	return dst
}
