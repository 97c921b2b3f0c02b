package iq

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

const (
	// passHz, to each side, holds 9600 Bd from a sender that is 3 kHz off.
	passHz = 12_000
	// stopDB is more than the range of an 8-bit dongle within one channel.
	stopDB = 80
	// leastChannelRate, in Hz, leaves the last filter a slope as wide as its pass band.
	leastChannelRate = 4 * passHz
	// leastBandRate, in Hz, does the same for the filter bank. A higher one would shift
	// work from the bank, which is shared, to each tuner.
	leastBandRate = 4 * leastChannelRate

	// chunkValues are taken at once, few enough to stay in the processor's cache.
	chunkValues = 4096
)

// A Tuning says which channels to cut out of the I/Q.
type Tuning struct {
	Rate      int       // of the I/Q, Hz
	OffsetsHz []float64 // of each channel, above the middle
	Swapped   bool      // Q comes before I, which mirrors the band
	ErrorHz   float64   // by which the middle truly lies above what the radio was tuned to
}

// A Channelizer gives the complex baseband of several channels, each centred on
// zero and flat to ±12 kHz, at about 48 kHz or the input's own rate if that is
// less. A filter bank that they share decimates first, and a tuner for each goes on.
// The spike in the middle of the input is taken out.
type Channelizer struct {
	bank   *dsp.FilterBank // nil if the input is narrow enough without
	tuners []tuner
	rate   float64 // of the channels, Hz

	swapped bool
	frames  []float32
}

// A tuner takes one channel from a band. Stages that it has no need of are nil.
type tuner struct {
	band    *dsp.BankBand
	blocker *dcBlocker
	mixer   dsp.Oscillator
	filter  *dsp.IFFilter
	input   []complex64 // if there is no band
}

// NewChannelizer makes a Channelizer.
func NewChannelizer(t Tuning) *Channelizer {
	c := &Channelizer{swapped: t.Swapped}
	bandRate := float64(t.Rate)
	if factor := dsp.DecimationFactor(bandRate, leastBandRate); factor > 1 {
		c.bank = dsp.NewFilterBank(passHz, stopDB, bandRate, factor)
		bandRate = c.bank.Rate()
	}
	factor := dsp.DecimationFactor(bandRate, leastChannelRate)
	c.rate = bandRate / float64(factor)

	for _, hz := range t.OffsetsHz {
		if t.Swapped {
			hz = -hz
		}
		next := tuner{mixer: dsp.NewOscillator(-hz, bandRate)}
		if c.bank != nil {
			next.band = c.bank.Band(hz)
		}
		if math.Abs(hz) < c.rate { // from further away, the filters take it out
			next.blocker = newDCBlocker(bandRate)
		}
		if factor > 1 {
			next.filter = dsp.NewIFFilter(passHz, c.rate-passHz, stopDB, bandRate, factor)
		}
		c.tuners = append(c.tuners, next)
	}
	return c
}

// NewSlicer makes a Channelizer of one wide channel, whose rate is at most mostRate Hz:
// all of the I/Q if that is narrow enough. The channel lies as near to wantedHz as leaves it
// within the I/Q, beyond whose edge is its other edge. It is flat over four fifths of its
// width, and nothing from outside is folded into it.
func NewSlicer(rate int, wantedHz float64, mostRate int) (c *Channelizer, middleHz float64) {
	const flatShare = 0.8
	factor := (rate + mostRate - 1) / mostRate
	c = &Channelizer{rate: float64(rate) / float64(factor)}
	roomHz := (float64(rate) - c.rate) / 2
	middleHz = min(max(wantedHz, -roomHz), roomHz)
	only := tuner{mixer: dsp.NewOscillator(-middleHz, float64(rate))}
	if math.Abs(middleHz) < c.rate/2 {
		only.blocker = newDCBlocker(float64(rate))
	}
	if factor > 1 {
		only.filter = dsp.NewIFFilter(flatShare*c.rate/2, c.rate/2, stopDB, float64(rate), factor)
	}
	c.tuners = []tuner{only}
	return c, middleHz
}

// Rate is the channels' sample rate in Hz. Rounding it errs by 10 ppm at most,
// which is less than a dongle's crystal does.
func (c *Channelizer) Rate() int { return int(math.Round(c.rate)) }

// Channelize takes more I/Q and returns the frames that it completes, valid until
// the next call. A frame holds the I and the Q of each channel in turn.
func (c *Channelizer) Channelize(samples []float32) []float32 {
	c.frames = c.frames[:0]
	for chunk := range slices.Chunk(samples, chunkValues) {
		if c.bank != nil {
			c.bank.Analyse(chunk)
		}
		start := len(c.frames)
		for channel := range c.tuners {
			c.interleave(start, channel, c.tuners[channel].tune(chunk))
		}
	}
	return c.frames
}

// interleave puts one channel's samples into the frames that begin at start.
func (c *Channelizer) interleave(start, channel int, baseband []complex64) {
	width := 2 * len(c.tuners)
	c.frames = slices.Grow(c.frames[:start], width*len(baseband))[:start+width*len(baseband)]
	i, q := start+2*channel, start+2*channel+1
	if c.swapped {
		i, q = q, i
	}
	for n, sample := range baseband {
		c.frames[i+n*width], c.frames[q+n*width] = real(sample), imag(sample)
	}
}

func (t *tuner) tune(chunk []float32) (samples []complex64) {
	if t.band != nil {
		samples = t.band.Output()
	} else {
		t.input = AppendComplex(t.input[:0], chunk)
		samples = t.input
	}
	if t.blocker != nil {
		t.blocker.block(samples)
	}
	mix(samples, samples, &t.mixer)
	if t.filter != nil {
		return t.filter.Filter(samples)
	}
	return samples
}

// mix fills shifted with samples, moved by the oscillator's frequency.
func mix(shifted, samples []complex64, oscillator *dsp.Oscillator) {
	local := *oscillator // which can stay in registers
	for i, sample := range samples {
		shifted[i] = dsp.Mul(sample, local.Next())
	}
	*oscillator = local
}
