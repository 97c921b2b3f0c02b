package bpsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// A pace says how fast the path is taken to change, as the symbols over which a gain is averaged.
type pace struct{ pulse, echoes float32 }

var (
	// ordinary follows a Doppler spread of 2 Hz at 300 Bd, and costs 0.2 dB where there is none.
	ordinary = pace{pulse: 12, echoes: 32}
	brisk    = pace{pulse: 6, echoes: 10}
	flutter  = pace{pulse: 3, echoes: 12}
)

func (p pace) reach(shape int) float32 {
	if shape == 0 {
		return p.pulse
	}
	return p.echoes
}

const (
	// noiseReach is short, to catch a crash of static or a dot of Morse.
	noiseReach = 8
	// leastNoise is 20 dB below the signal: no real one is known better.
	leastNoise = 0.01
)

// estimatePath fits each shape in turn to what the others leave of the samples, by least
// squares over the symbols nearby. A symbol has no say in its own gains, or it would confirm any guess.
func (d *Demodulator) estimatePath(pace pace) {
	m := d.model
	for k := range d.symbols {
		s := &d.symbols[k]
		early, late := m.predict(s.pattern, &s.gains)
		s.errors = [2]complex64{s.samples[0] - early, s.samples[1] - late}
	}
	d.means = fit.Resize(d.means, 2*len(d.symbols))
	own, nearby := d.means[:len(d.symbols)], d.means[len(d.symbols):]
	for shape := range m.shapes {
		for k := range d.symbols {
			s := &d.symbols[k]
			outputs := &m.outputs[s.pattern]
			energy := outputs[0][shape]*outputs[0][shape] + outputs[1][shape]*outputs[1][shape]
			own[k] = fit.Mean{Sum: m.correlate(s.pattern, shape, &s.errors) + dsp.Scale(s.gains[shape], energy), Weight: energy}
		}
		copy(nearby, own)
		fit.Smooth(nearby, pace.reach(shape))
		ownShare := 1 / (2*pace.reach(shape) + 1)
		for k := range d.symbols {
			s := &d.symbols[k]
			// A preamble hides some shapes. The weight of one more symbol, which says zero, keeps those small.
			gain := dsp.Scale(nearby[k].Sum-dsp.Scale(own[k].Sum, ownShare), 1/(nearby[k].Weight+(1-own[k].Weight)*ownShare))
			for half := range s.errors {
				s.errors[half] -= dsp.Scale(gain-s.gains[shape], m.outputs[s.pattern][half][shape])
			}
			s.gains[shape] = gain
		}
	}
}

// estimateNoise averages the power of the errors.
func (d *Demodulator) estimateNoise() {
	means := d.means[:len(d.symbols)]
	for k := range means {
		means[k] = fit.Real((dsp.Power(d.symbols[k].errors[0]) + dsp.Power(d.symbols[k].errors[1])) / 2)
	}
	fit.Smooth(means, noiseReach)
	for k, mean := range means {
		d.symbols[k].noise = real(mean.Value()) + leastNoise
	}
}
