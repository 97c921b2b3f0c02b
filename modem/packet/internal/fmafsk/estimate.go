package fmafsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// errorAt is by how much one sample leads the expected waveform, in radians, times certainty.
func (s *segment) errorAt(i int, carrier complex64) float32 {
	return s.weight * imag(dsp.MulConj(s.aligned[i], carrier))
}

// certainty is one over the variance of a sample's phase.
func (s *segment) certainty() float32 { return s.weight * s.amplitude }

// fitSender takes one Gauss-Newton step towards the sender that fits the last
// sequence best. Each parameter multiplies a sinusoid in the audio's phase, so its
// correction is twice the mean of the errors turned back by that phase.
func (d *Demodulator) fitSender(shapes bool) sender {
	fitted := d.sender
	var errors [contexts][perBit]swing
	var certainties [contexts]float32
	for k := range d.segments {
		s := &d.segments[k]
		carrier, audio := s.carrier(), audioPhases[s.phase]
		certainties[s.context] += s.certainty()
		for i := range perBit {
			sum, lead := &errors[s.context][i], 2*s.errorAt(i, carrier)
			sum.first += dsp.MulConj(complex(lead, 0), audio.first)
			sum.third += dsp.MulConj(complex(lead, 0), audio.third)
		}
	}

	var index, third [2]fit.Mean
	var transient [perBit]fit.Mean
	for context := range errors {
		for i, sum := range &errors[context] {
			tone, audio := toneAt(context, i), d.sender.audio(context, i)
			index[tone].Add(fit.Mean{Sum: dsp.MulConj(sum.first, audio.first), Weight: certainties[context]})
			third[tone].Add(fit.Mean{Sum: dsp.MulConj(sum.third, audio.third), Weight: certainties[context]})
			sign := direction(context)
			transient[i].Add(fit.Mean{Sum: dsp.Scale(sum.first, sign), Weight: sign * sign * certainties[context]})
		}
	}
	for tone := range index {
		// The phase of an index cannot be told from the timing, which is fitted instead.
		old := d.sender.index[tone]
		fitted.index[tone] = dsp.Scale(old, 1+real(dsp.MulConj(settled(index[tone]), old))/(dsp.Power(old)+fit.Tiny))
		if shapes {
			fitted.third[tone] += settled(third[tone])
		}
	}
	if shapes {
		fit.Smooth(transient[:], 1)
		for i := range transient {
			fitted.transient[i] += dsp.Scale(settled(transient[i]), 0.7)
		}
	}
	fitted.step += d.stepError()
	return fitted
}

// settled is a mean, drawn towards zero as far as it is uncertain: no parameter is
// expected to be wrong by much more than a quarter of a radian.
func settled(m fit.Mean) complex64 {
	const priorCertainty = 32
	m.Weight += priorCertainty
	return m.Value()
}

// stepError compares the carrier after each change of tone with that before it.
func (d *Demodulator) stepError() complex64 {
	var step fit.Mean
	for k := range d.segments {
		if s := &d.segments[k]; direction(s.context) != 0 {
			turn := dsp.MulConj(s.after, s.before)
			step.Add(fit.Mean{
				Sum:    dsp.MulConj(complex(2*direction(s.context)*imag(turn), 0), audioPhases[s.phase].first),
				Weight: dsp.Abs(turn),
			})
		}
	}
	return step.Value()
}
