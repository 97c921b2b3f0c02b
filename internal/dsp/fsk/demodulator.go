// Package fsk holds the classic filter demodulator and its bit clock, after
// Jesús Arias, "RTTY: an FSK decoder program for Linux" (2003):
//
//	        ┌─ band-pass ─ band-pass ─ square ─┐+
//	audio ──┤                                  ├── low-pass ── clock ── bits
//	        └─ band-pass ─ band-pass ─ square ─┘−
//
// Every bandwidth follows the data rate, so one design serves RTTY, packet
// and, with a single branch, Morse.
package fsk

import (
	"math"

	"markspace/internal/dsp"
)

// A Branch picks one tone out of the audio with two equal resonators in series.
type Branch struct{ first, second dsp.Biquad }

// NewBranch makes a Branch whose half-power points lie widthHz apart.
func NewBranch(toneHz, widthHz, rate float64) Branch {
	// Two sections in series are narrower than one, by this factor.
	narrowing := math.Sqrt(math.Sqrt2 - 1)
	resonator := Resonator(toneHz, widthHz/narrowing, rate)
	return Branch{resonator, resonator}
}

// Resonator is a band-pass section that has the given width wherever its tone
// lies. A plain quality factor would leave it too narrow near half the rate,
// where the bilinear transform squeezes the frequency axis.
func Resonator(toneHz, widthHz, rate float64) dsp.Biquad {
	const widestShare = 0.4 // of the rate; the width cannot reach a half
	q := math.Sin(2*math.Pi*toneHz/rate) / 2 / math.Tan(math.Pi*min(widthHz/rate, widestShare))
	return dsp.BandPass(toneHz, q, rate)
}

// Power takes one sample and returns the square of what passes, scaled so that
// a tone of amplitude A averages A². It still ripples at twice the tone.
func (b *Branch) Power(sample float32) float64 {
	passed := b.second.Filter(b.first.Filter(float64(dsp.Tame(sample))))
	return 2 * passed * passed
}

// A Smoother is the low-pass that removes the ripple: a Butterworth filter of
// order four, which falls by 80 dB a decade.
type Smoother struct{ first, second dsp.Biquad }

// NewSmoother makes a Smoother that is 3 dB down at cornerHz.
func NewSmoother(cornerHz, rate float64) Smoother {
	const firstQ, secondQ = 0.5412, 1.3066 // poles at 22.5° and 67.5°
	return Smoother{dsp.LowPass(cornerHz, firstQ, rate), dsp.LowPass(cornerHz, secondQ, rate)}
}

// Filter takes one sample and returns one.
func (s *Smoother) Filter(in float64) float64 { return s.second.Filter(s.first.Filter(in)) }

// A Demodulator turns two tones into a level that is positive on mark.
type Demodulator struct {
	mark, space Branch
	smoother    Smoother

	markPower, spacePower float64 // of the last sample
}

// NewDemodulator makes a Demodulator for audio at rate Hz.
func NewDemodulator(markHz, spaceHz, baud, rate float64) *Demodulator {
	return &Demodulator{
		mark:     NewBranch(markHz, baud, rate),
		space:    NewBranch(spaceHz, baud, rate),
		smoother: NewSmoother(baud, rate),
	}
}

// Next takes one sample and returns the mark's power less the space's.
// Subtracting first lets one low-pass do for both.
func (d *Demodulator) Next(sample float32) float64 {
	d.markPower, d.spacePower = d.mark.Power(sample), d.space.Power(sample)
	return d.smoother.Filter(d.markPower - d.spacePower)
}

// Powers returns what each branch made of the last sample, for meters to average.
func (d *Demodulator) Powers() (mark, space float64) { return d.markPower, d.spacePower }
