package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// align takes the modulation of the last sequence off each segment, which leaves
// the bare carrier. It then finds that from the segments before and after.
func (d *Demodulator) align(memory float32) {
	var before, after complex64
	for k := range d.segments {
		s := &d.segments[k]
		filters := &d.detector.filters[s.context]
		var sum complex64
		for i, sample := range &s.samples {
			s.aligned[i] = dsp.MulConj(sample, filters.at(s.phase, i))
			sum += s.aligned[i]
		}
		s.match, s.turn, s.before = dsp.Scale(sum, s.weight), d.detector.turns[s.context][s.phase], before
		before = dsp.Scale(dsp.Mul(before+s.match, s.turn), memory) + fit.Tiny
	}
	for k := len(d.segments) - 1; k >= 0; k-- {
		s := &d.segments[k]
		s.after = dsp.Scale(dsp.MulConj(after, s.turn), memory)
		after = s.after + s.match + fit.Tiny
	}
}

// carrier is the phasor of the carrier in a segment. Its own match is left out,
// lest noise pass for signal.
func (s *segment) carrier() complex64 {
	sum := s.before + s.after
	return dsp.Scale(sum, 1/(dsp.Abs(sum)+fit.Tiny))
}

// estimateOffset follows the carrier's frequency by how far each match leads the
// reference before it, whose mean age is 1/(1-memory) bits.
func (d *Demodulator) estimateOffset(memory float32) {
	const offsetReach = 150 // bits
	for k := range d.segments {
		s := &d.segments[k]
		d.means[k] = fit.Mean{Sum: dsp.MulConj(s.match, s.before), Weight: 1}
	}
	fit.Smooth(d.means, offsetReach)
	for k := range d.segments {
		d.segments[k].offset += float64(dsp.Angle(d.means[k].Sum)*(1-memory)) / (2 * math.Pi)
	}
}

// estimateStrength follows the carrier's amplitude over so many bits each way, and
// the power of all that is left over.
func (d *Demodulator) estimateStrength(reach float32) {
	const noiseReach = 24 // bits: gives the noise to within 3 %
	for k := range d.segments {
		s := &d.segments[k]
		var sum complex64
		for _, sample := range &s.aligned {
			sum += sample
		}
		d.means[k] = fit.Real(real(dsp.MulConj(sum, s.carrier())) / perBit)
	}
	fit.Smooth(d.means, reach)
	for k := range d.segments {
		s := &d.segments[k]
		s.amplitude = max(0, real(d.means[k].Value()))
		expected := dsp.Scale(s.carrier(), s.amplitude)
		var energy float32
		for _, sample := range &s.aligned {
			energy += dsp.Power(sample - expected)
		}
		d.means[k] = fit.Real(energy / perBit)
	}
	fit.Smooth(d.means, noiseReach)
	for k := range d.segments {
		s := &d.segments[k]
		s.noise = real(d.means[k].Value()) + fit.Tiny
		s.weight = 2 * s.amplitude / (s.noise * d.oversampling())
	}
}

// oversampling is by how much noise in the filter's band is denser than white noise of its power.
func (d *Demodulator) oversampling() float32 { return float32(perBit * d.baud / d.bandwidthHz) }

// assumeWeakSignal weights the segments when only their power is known.
func (d *Demodulator) assumeWeakSignal() {
	const (
		powerReach   = 8       // bits: a flag, to follow the start of a transmission
		carrierShare = 1.0 / 3 // of the power, at about the least that can be copied
	)
	for k := range d.segments {
		var energy float32
		for _, sample := range &d.segments[k].samples {
			energy += dsp.Power(sample)
		}
		d.means[k] = fit.Real(energy / perBit)
	}
	fit.Smooth(d.means, powerReach)
	for k := range d.segments {
		power := real(d.means[k].Value()) + fit.Tiny
		d.segments[k].weight = 2 * fit.Sqrt(carrierShare*power) / ((1 - carrierShare) * power * d.oversampling())
	}
}
