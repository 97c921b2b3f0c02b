package afsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// clickPardon is the share of a click's cost that is forgiven.
const clickPardon = 0.92

// survivors are the best paths into each state. Each carries its own idea of the
// sender's phase: the sum of its past matches, turned on to the present and fading
// with age. This is per-survivor processing (Raheli, Polydoros and Tzou, 1995).
type survivors struct {
	score     [trellis.States]float32
	reference [trellis.States]complex64
	length    [trellis.States]float32 // of the reference
}

// detect finds the likeliest levels and returns their log-likelihood. Memory is
// the share of a phase reference that outlasts a bit: at 0 each bit stands alone,
// and near 1 the detector is coherent.
func (d *Demodulator) detect(memory, clickPower float32) (score float32) {
	rotation := rotations(d.sender.advance, memory)
	var energies [contexts]float32
	for context, shape := range d.sender.white {
		energies[context] = energy(shape)
	}

	old, next := &survivors{}, &survivors{}
	for k := range d.bits {
		bit, samples, step := &d.bits[k], d.at(d.white, k), &d.trellis.Steps[k]
		base := old.score[0]
		score += base
		for context, shape := range &d.sender.white {
			tone := toneOf(context)
			gain := bit.gain[tone]
			match := dsp.Scale(dsp.MulConj(correlate(samples, shape), gain), 2*bit.weight)
			cost := base + bit.weight*dsp.Power(gain)*energies[context]

			for state := context; state < trellis.States; state += contexts {
				// A path gains by as much as the match lengthens its reference.
				low, high := trellis.Before(state)
				sums := [2]complex64{old.reference[low] + match, old.reference[high] + match}
				lengths := [2]float32{dsp.Abs(sums[0]), dsp.Abs(sums[1])}
				scores := [2]float32{old.score[low] + lengths[0] - old.length[low], old.score[high] + lengths[1] - old.length[high]}
				if clickPower > 0 {
					for i := range scores {
						scores[i] += pardon(samples, shape, dsp.Scale(dsp.Mul(sums[i], gain), 1/(lengths[i]+fit.Tiny)), bit.weight, clickPower)
					}
				}
				step[state] = scores[1] - scores[0]
				winner := 1 - fit.SignBit(step[state])
				next.score[state] = scores[winner] - cost
				next.reference[state] = dsp.Mul(sums[winner], rotation[tone])
				next.length[state] = lengths[winner] * memory
			}
		}
		old, next = next, old
	}
	d.reading = d.trellis.Trace(len(d.bits), &old.score)
	return score
}

// pardon gives back most of the cost of any sample that lies too far from what
// was expected for Gaussian noise to have put it there.
func pardon(samples, shape []complex64, expected complex64, weight, clickPower float32) (refund float32) {
	for i, sample := range samples {
		excess := weight*dsp.Power(sample-dsp.Mul(shape[i], expected)) - clickPower
		refund += excess + fit.Abs(excess)
	}
	return refund * clickPardon / 2
}
