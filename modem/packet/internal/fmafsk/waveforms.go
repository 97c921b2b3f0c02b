package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// binnedSums hold the weighted samples without their carrier, by context, sample and
// phase. They are all that a fit of the waveforms needs to know.
type binnedSums [contexts][perBit]ring

func (b *binnedSums) gather(segments []segment) {
	*b = binnedSums{}
	for k := range segments {
		s := &segments[k]
		carrier := dsp.Scale(s.carrier, s.weight)
		for i, sample := range &s.samples {
			b[s.context][i][s.phase] += dsp.MulConj(sample, carrier)
		}
	}
}

// errors are the sums of one sample, less what a model explains without its distortion.
func (b *binnedSums) errors(m *model, context, sample int, swing complex64) (errors ring) {
	for phase, sum := range &b[context][sample] {
		errors[phase] = dsp.MulConj(sum, phasor(m.undistorted(context, phase, sample, swing)))
	}
	return errors
}

// fitSender takes one step of Newton's method towards the deviations that fit the sums
// best. The phase of an index cannot be told from the timing, which is fitted instead.
func (b *binnedSums) fitSender(m *model) sender {
	const (
		// prior is the certainty that a deviation is right: to about a quarter.
		prior = 16
		// mostChange keeps the step within the range where the fit is a parabola.
		mostChange = 0.4
	)
	var gradients, curvatures [2]float32
	for context := range contexts {
		for i, swing := range m.swings(context) {
			tone := toneAt(context, i)
			for phase, sum := range b.errors(m, context, i, swing) {
				radians := real(dsp.Mul(swing, audioPhases[phase]))
				gradients[tone] += imag(sum) * radians
				curvatures[tone] += real(sum) * radians * radians
			}
		}
	}
	fitted := m.sender
	for tone, index := range fitted.index {
		change := gradients[tone] / (max(curvatures[tone], 0) + prior)
		fitted.index[tone] = dsp.Scale(index, 1+max(-mostChange, min(change, mostChange)))
	}
	return fitted
}

// fitDistortion gives a model whatever else the sums show. Harmonics go with the
// phase that the audio has at each sample, so the samples are smoothed in step with that.
func (b *binnedSums) fitDistortion(m *model) {
	const (
		// passes of smoothing leave most of the fifth harmonic.
		passes = 2
		// Samples are smoothed so far each way: little where a change of tone makes filters ring.
		steadyReach, changingReach = halfBit, 2
		// prior is the certainty, in 1/radians², that there is no distortion.
		prior = 1
	)
	for context := range contexts {
		var errors [perBit]ring
		var shifts [perBit]int
		for i, swing := range m.swings(context) {
			errors[i], shifts[i] = b.errors(m, context, i, swing), int(math.Round(m.turnsAt(context, i)*phases))
			errors[i].smooth(passes)
		}
		reach := float32(steadyReach)
		if before, after := levelsOf(context); before != after {
			reach = changingReach
		}
		for phase := range phases {
			var along [perBit]fit.Mean
			for i := range along {
				along[i] = fit.Mean{Sum: errors[i][wrap(phase-shifts[i])], Weight: 1}
			}
			fit.Smooth(along[:], reach)
			for i, mean := range &along {
				m.distortion[context][i][wrap(phase-shifts[i])] = dsp.Angle(mean.Value() + prior)
			}
		}
	}
}
