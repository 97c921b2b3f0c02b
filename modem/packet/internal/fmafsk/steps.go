package fmafsk

import "markspace/internal/dsp"

// estimateSteps compares the carrier in each bit with that in the bit before, which no
// other step can sway. It corrects the segments as well as the model.
func (d *Demodulator) estimateSteps() {
	const (
		// passes of smoothing leave most of a step's third harmonic.
		passes = 6
		// prior is the certainty, in 1/radians², that a step is right as it stands.
		prior = 10
	)
	var errors, turns [contexts]ring
	for k := 1; k < len(d.segments)-1; k++ {
		s := &d.segments[k]
		before, after := d.bitsAround(k)
		// A difference is half as certain as each bit, and less where both are mostly noise.
		errors[s.context][s.phase] += dsp.Scale(dsp.MulConj(after, before), s.weight*s.weight/(2*perBit*s.certainty()+4))
	}
	for context := range errors {
		errors[context].smooth(passes)
		for phase, sum := range &errors[context] {
			change := dsp.Angle(sum + prior)
			d.model.steps[context][phase] += change
			turns[context][phase] = phasor(change)
		}
	}
	for k := range d.segments {
		s := &d.segments[k]
		turn := turns[s.context][s.phase]
		s.turn, s.halves[1] = dsp.Mul(s.turn, turn), dsp.MulConj(s.halves[1], turn)
		for i := halfBit; i < perBit; i++ {
			s.aligned[i] = dsp.MulConj(s.aligned[i], turn)
		}
	}
}

// bitsAround gives the bare carrier in the whole bit on each side of the edge of a segment.
func (d *Demodulator) bitsAround(k int) (before, after complex64) {
	last, s, next := &d.segments[k-1], &d.segments[k], &d.segments[k+1]
	return dsp.Mul(last.halves[1], last.turn) + s.halves[0], s.halves[1] + dsp.MulConj(next.halves[0], s.turn)
}
