package fmafsk

import "markspace/internal/dsp"

// A ring holds a sum of errors for each phase of the audio. The angle of a sum is
// the error in the carrier's phase, and its length is the certainty of that.
type ring [phases]complex64

// smooth shares each sum with its neighbours, further with each pass. Half a turn of
// the audio later the carrier swings the other way, so the opposite sum counts too.
func (r *ring) smooth(passes int) {
	for phase := range phases / 2 {
		sum := r[phase] + dsp.MulConj(1, r[phase+phases/2])
		r[phase], r[phase+phases/2] = sum, dsp.MulConj(1, sum)
	}
	for range passes {
		old := *r
		for phase := range r {
			r[phase] = dsp.Scale(old[phase], 0.5) + dsp.Scale(old[wrap(phase-1)]+old[wrap(phase+1)], 0.25)
		}
	}
}

// wrap brings a phase back into one turn.
func wrap(phase int) int { return phase & (phases - 1) }
