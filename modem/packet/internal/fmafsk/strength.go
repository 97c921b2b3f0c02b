package fmafsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// estimateStrength follows the carrier's amplitude, and the power of all that is left
// over. Fading moves the amplitude about as fast as the phase.
func (d *Demodulator) estimateStrength() {
	reach := 1.5 / (1 - d.memory)
	const noiseReach = 24 // bits: gives the noise to within 3 %
	for k := range d.segments {
		s := &d.segments[k]
		d.means[k] = fit.Real(real(dsp.MulConj(s.halves[0]+s.halves[1], s.carrier)) / perBit)
	}
	fit.Smooth(d.means, reach)
	for k := range d.segments {
		s := &d.segments[k]
		s.amplitude = max(0, real(d.means[k].Value()))
		expected := dsp.Scale(s.carrier, s.amplitude)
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
		d.means[k] = fit.Real(fit.Energy(d.segments[k].samples[:]) / perBit)
	}
	fit.Smooth(d.means, powerReach)
	for k := range d.segments {
		power := real(d.means[k].Value()) + fit.Tiny
		d.segments[k].weight = 2 * dsp.Sqrt(carrierShare*power) / ((1 - carrierShare) * power * d.oversampling())
	}
}
