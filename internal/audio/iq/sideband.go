package iq

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

const (
	// The audio is flat between these, in Hz: wider than a rig's, for signals at its edges.
	lowestAudioHz, highestAudioHz = 200, 4800
	// sidebandSlopeHz ends the filter's slope at the dial, where the other sideband begins.
	sidebandSlopeHz = lowestAudioHz
	// leastAudioRate, in Hz, is usual for HF audio, and holds all of the above.
	leastAudioRate = 12_000
)

// A Sideband makes audio of the upper sideband of a channel, by Weaver's method: it
// moves the middle of the audio to zero, filters, moves it back and takes the real part.
type Sideband struct {
	down, up dsp.Oscillator
	filter   *dsp.IFFilter
	shifted  []complex64
	audio    []float32
}

// NewSideband makes a Sideband for baseband at rate Hz, whose zero is the dial.
func NewSideband(rate int) *Sideband {
	topHz := min(highestAudioHz, float64(rate)/2-sidebandSlopeHz)
	middleHz, halfWidthHz := (lowestAudioHz+topHz)/2, (topHz-lowestAudioHz)/2
	factor := dsp.DecimationFactor(float64(rate), leastAudioRate)
	filter := dsp.NewIFFilter(halfWidthHz, halfWidthHz+sidebandSlopeHz, stopDB, float64(rate), factor)
	return &Sideband{
		down: dsp.NewOscillator(-middleHz, float64(rate)), filter: filter, up: dsp.NewOscillator(middleHz, filter.Rate()),
	}
}

// Rate is the audio's sample rate in Hz.
func (s *Sideband) Rate() int { return int(math.Round(s.filter.Rate())) }

// Demodulate takes more baseband and returns the audio that it completes, valid until the next call.
func (s *Sideband) Demodulate(baseband []complex64) []float32 {
	s.shifted = slices.Grow(s.shifted[:0], len(baseband))[:len(baseband)]
	mix(s.shifted, baseband, &s.down)
	s.audio = s.audio[:0]
	for _, sample := range s.filter.Filter(s.shifted) {
		s.audio = append(s.audio, real(dsp.Mul(sample, s.up.Next())))
	}
	return s.audio
}
