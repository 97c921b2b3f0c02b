package afsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// clickDiscount is the share of a click's cost that is not counted, which gives the
// noise a heavy tail. The value is empirical: TestSensitivity's FM cases show a change.
const clickDiscount = 0.92

// A survivor is the best path into a state. It carries its own idea of the
// sender's phase: the sum of its past matches, turned on to the present and fading
// with age. This is per-survivor processing (Raheli, Polydoros and Tzou, 1995).
type survivor struct {
	score     float32 // log-likelihood
	reference complex64
	length    float32 // of the reference
}

// extend makes a path from an older one and how well the next bit matches. It gains
// by as much as that lengthens its reference: in full if the phases agree.
func (s *survivor) extend(old *survivor, match complex64) {
	reference := old.reference + match
	length := dsp.Abs(reference)
	s.score, s.reference, s.length = old.score+length-old.length, reference, length
}

// detect finds the likeliest levels and returns their log-likelihood, for
// a memory and a click power as a round has them.
func (d *Demodulator) detect(memory, clickPower float32) (score float32) {
	rotation := rotations(d.model.advance, memory)
	var energies [contexts]float32
	for context, shape := range d.model.white {
		energies[context] = fit.Energy(shape)
	}

	var rivals [2]survivor
	old, next := new([trellis.States]survivor), new([trellis.States]survivor)
	for k := range d.bits {
		bit, samples, step := &d.bits[k], d.at(d.white, k), &d.trellis.Steps[k]
		base := old[0].score // taken from all, to keep the scores small
		score += base
		for context, shape := range &d.model.white {
			gain, turn := bit.gain[toneOf(context)], rotation[toneOf(context)]
			match := dsp.Scale(dsp.MulConj(correlate(samples, shape), gain), 2*bit.weight)
			cost := base + bit.weight*dsp.Power(gain)*energies[context]

			for state := context; state < trellis.States; state += contexts {
				low, high := trellis.Before(state)
				rivals[0].extend(&old[low], match)
				rivals[1].extend(&old[high], match)
				if clickPower > 0 {
					rivals[0].discountClicks(samples, shape, gain, bit.weight, clickPower)
					rivals[1].discountClicks(samples, shape, gain, bit.weight, clickPower)
				}
				step[state] = rivals[1].score - rivals[0].score
				winner, kept := &rivals[1-fit.SignBit(step[state])], &next[state]
				kept.score, kept.reference, kept.length = winner.score-cost, dsp.Mul(winner.reference, turn), winner.length*memory
			}
		}
		old, next = next, old
	}

	var scores [trellis.States]float32
	for state := range scores {
		scores[state] = old[state].score
	}
	d.sequence = d.trellis.Traceback(&scores)
	return score
}

// discountClicks gives back most of the cost of any sample that lies too far from
// what the path expects for Gaussian noise to have put it there.
func (s *survivor) discountClicks(samples, shape []complex64, gain complex64, weight, clickPower float32) {
	expected := dsp.Scale(dsp.Mul(s.reference, gain), 1/(s.length+fit.Tiny))
	for i, sample := range samples {
		excess := weight*dsp.Power(sample-dsp.Mul(shape[i], expected)) - clickPower
		s.score += clickDiscount * (excess + dsp.Fabs(excess)) / 2 // the excess if positive, without a branch
	}
}
