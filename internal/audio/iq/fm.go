package iq

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// An FM radio for 9600 Bd has a filter of 15 kHz, which serves 1200 Bd too.
	fmEdgeHz, fmSlopeHz = 7500, 1500
	// leastFMRate, in Hz, holds that filter's slopes.
	leastFMRate = 24_000
)

// An FM makes flat audio of a channel, to be looked at. Frames are better taken from the baseband.
type FM struct {
	filter        *dsp.IFFilter
	discriminator *dsp.Discriminator
}

// NewFM makes an FM for baseband at rate Hz.
func NewFM(rate int) *FM {
	factor := dsp.DecimationFactor(float64(rate), leastFMRate)
	filter := dsp.NewIFFilter(fmEdgeHz-fmSlopeHz, fmEdgeHz+fmSlopeHz, stopDB, float64(rate), factor)
	return &FM{filter: filter, discriminator: dsp.NewDiscriminator(filter.Rate())}
}

// Rate is the audio's sample rate in Hz.
func (f *FM) Rate() int { return int(math.Round(f.filter.Rate())) }

// Demodulate takes more baseband and returns the audio that it completes, valid until the next call.
func (f *FM) Demodulate(baseband []complex64) []float32 {
	return f.discriminator.Demodulate(f.filter.Filter(baseband))
}
