package rtty

import (
	"math"
	"time"

	"markspace/modem"
)

const (
	// glideSeconds is how long the tone takes to move between mark and space,
	// and the loudness to rise or fall. A sudden change would be heard as clicks
	// far from the signal.
	glideSeconds = 0.004
	// longestGlideBits lets every bit reach its tone at the fastest rates.
	longestGlideBits = 0.9
	// Telephone modems, from 600 Bd up, have tones that lie less than the rate apart,
	// and their receivers need nearly all of each bit.
	modemBaud, modemGlideBits = 400, 0.3
)

// A transmitter is one oscillator whose frequency follows a keyer, so its phase
// never jumps.
type transmitter struct {
	keyer           modem.TextTransmitter
	markHz, spaceHz float64
	rate            float64

	tone     glide // from 0 on space to 1 on mark
	loudness glide
	turns    float64
}

// NewTransmitter makes a transmitter of audio at rate Hz.
func NewTransmitter(s modem.Settings, rate int) (modem.TextTransmitter, error) {
	s, err := complete(s, rate)
	if err != nil {
		return nil, err
	}
	keyer, err := NewKeyer(s, rate)
	if err != nil {
		return nil, err
	}
	step := 1 / (min(glideSeconds, longestGlideBits/s.Baud) * float64(rate))
	toneStep := step
	if s.Baud > modemBaud {
		step, toneStep = 1/glideSeconds/float64(rate), s.Baud/modemGlideBits/float64(rate)
	}
	return &transmitter{
		keyer:    keyer,
		markHz:   s.MarkHz,
		spaceHz:  s.SpaceHz,
		rate:     float64(rate),
		tone:     glide{step: toneStep, place: 1},
		loudness: glide{step: step},
	}, nil
}

func (t *transmitter) Begin(dst []float32, lead time.Duration) []float32 {
	return t.modulate(t.keyer.Begin(dst, lead), len(dst))
}

func (t *transmitter) End(dst []float32, tail time.Duration) []float32 {
	dst = t.modulate(t.keyer.End(dst, tail), len(dst))
	for t.loudness.place > 0 {
		dst = append(dst, t.next(1, -1))
	}
	return dst
}

func (t *transmitter) Char(dst []float32, char rune) (samples []float32, exact bool) {
	samples, exact = t.keyer.Char(dst, char)
	return t.modulate(samples, len(dst)), exact
}

func (t *transmitter) Code(dst []float32, code byte) []float32 {
	return t.modulate(t.keyer.Code(dst, code), len(dst))
}

func (t *transmitter) Idle(dst []float32) []float32 { return t.modulate(t.keyer.Idle(dst), len(dst)) }

// modulate replaces the levels that the keyer has appended by audio.
func (t *transmitter) modulate(samples []float32, from int) []float32 {
	for i := from; i < len(samples); i++ {
		samples[i] = t.next(float64(samples[i]), 1)
	}
	return samples
}

// next makes one sample. Level and power are +1 for mark and on, -1 for space and off.
func (t *transmitter) next(level, power float64) float32 {
	hz := t.spaceHz + (t.markHz-t.spaceHz)*t.tone.move(level)
	_, t.turns = math.Modf(t.turns + hz/t.rate)
	return float32(t.loudness.move(power) * math.Sin(2*math.Pi*t.turns))
}

// A glide moves between 0 and 1 along half a cycle of a cosine.
type glide struct{ step, place float64 }

func (g *glide) move(direction float64) float64 {
	g.place = min(max(g.place+direction*g.step, 0), 1)
	return (1 - math.Cos(math.Pi*g.place)) / 2
}
