package g3ruh

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// memories are those that are tried. The shortest forgives a rough index and offset.
var memories = [...]float32{0.6, 0.75, 0.85, 0.92}

// startFromAudio takes the offset and the index that the audio shows, and fits them once.
func (d *FMDemodulator) startFromAudio() {
	const leastIndex, mostIndex = 0.25, 1.5
	radians := float32(2 * math.Pi * dsp.FullScaleHz / d.baud / converterGain) // a bit, for a sample of 1
	d.segments = fit.Resize(d.segments, len(d.bits))
	var gain fit.Mean // where the signal is
	for k, bit := range d.bits {
		d.segments[k] = segment{offset: bit.offset * radians}
		gain.Add(fit.Mean{Sum: complex(bit.gain*bit.gain*bit.gain, 0), Weight: bit.gain * bit.gain})
	}
	d.index = max(leastIndex, min(dsp.Sum(d.pulse[:])*real(gain.Value())*radians/math.Pi, mostIndex))
	d.memory = memories[0]
	d.resample()
	d.estimateCarrier(fmRounds[0])
}

// follow takes the last sequence for true, and leaves in the means the match of each
// segment, against the reference of those before it. It returns how well they agree in all.
func (d *FMDemodulator) follow(index, memory float32) (agreement float32) {
	waveforms, levels := waveformsOf(index), d.sequence.Levels
	var reference complex64
	state := int(levels[0])
	for k := range d.segments {
		state = (state<<1 | int(levels[min(k+1, len(levels)-1)])) % trellis.States
		match := waveforms[state].match(&d.segments[k])
		d.means[k] = fit.Mean{Sum: dsp.Scale(dsp.MulConj(match, reference), 1/(dsp.Abs(reference)+fit.Tiny)), Weight: 1}
		agreement += real(d.means[k].Sum)
		reference = fit.Carry(reference+match, waveforms[state].end, memory)
	}
	return agreement
}

// estimateCarrier climbs to the index that agrees best. Then it follows the frequency by
// how far each match leads its reference, whose mean age is 1/(1-memory) bits.
func (d *FMDemodulator) estimateCarrier(reach float32) {
	const mostSteps = 4 // of each size: the audio's guess is seldom a tenth out
	best := d.follow(d.index, d.memory)
	for _, step := range [...]float32{0.04, -0.04, 0.01, -0.01} {
		for range mostSteps {
			agreement := d.follow(d.index+step, d.memory)
			if agreement <= best {
				break
			}
			best, d.index = agreement, d.index+step
		}
	}

	d.follow(d.index, d.memory)
	fit.Smooth(d.means, reach)
	for k := range d.segments {
		d.segments[k].offset += dsp.Angle(d.means[k].Sum) * (1 - d.memory)
	}
	d.resample()
}

// estimateMemory chooses the one that agrees best. A clean sender allows a long one, which has less noise.
func (d *FMDemodulator) estimateMemory() {
	var best float32
	for _, memory := range memories {
		if agreement := d.follow(d.index, memory); agreement > best {
			best, d.memory = agreement, memory
		}
	}
}

// estimateWeights gives each segment twice the carrier's amplitude over the noise's power.
func (d *FMDemodulator) estimateWeights() {
	const (
		reach = 32 // bits: follows a mobile's fading
		// mostRatio of carrier to noise is believed, as no sender fits its waveforms better.
		mostRatio = 100
		// The reference's own noise makes the carrier seem weaker, and the rest stronger.
		referenceLoss = 1.2
	)
	d.follow(d.index, d.memory)
	for k := range d.segments {
		energy := fit.Energy(d.segments[k].samples[:])
		d.means[k] = fit.Mean{Sum: complex(real(d.means[k].Sum), energy), Weight: perBit} // two means in one
	}
	fit.Smooth(d.means, reach)
	for k := range d.segments {
		amplitude, power := max(0, real(d.means[k].Value())), imag(d.means[k].Value())
		noise := max(power-amplitude*amplitude, power/mostRatio) + fit.Tiny
		d.segments[k].weight = referenceLoss * 2 * amplitude / (noise * d.oversampling)
	}
}
