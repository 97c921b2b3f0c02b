package g3ruh

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// fmSurvivors are the best paths into each state. Each carries its own reference for the
// carrier's phase: the sum of its past matches, fading with age (Colavolpe and Raheli,
// "Noncoherent Sequence Detection of Continuous Phase Modulations", 1999).
type fmSurvivors struct {
	score     [trellis.States]float32 // less the length of the reference
	reference [trellis.States]complex64
}

// detectWaveform finds the likeliest levels. A path gains by as much as its match
// lengthens its reference: in full if their phases agree.
func (d *FMDemodulator) detectWaveform() {
	waveforms := waveformsOf(d.index)
	old, next := &fmSurvivors{}, &fmSurvivors{}
	for k := range d.segments {
		s, step := &d.segments[k], &d.trellis.Steps[k]
		base := old.score[0] // keeps the scores small
		for state := range trellis.States {
			match := dsp.Scale(waveforms[state].match(s), s.weight)
			low, high := trellis.Before(state)
			lowScore := old.score[low] + dsp.Abs(old.reference[low]+match)
			highScore := old.score[high] + dsp.Abs(old.reference[high]+match)
			step[state] = highScore - lowScore

			reference := fit.Carry(old.reference[step.Winner(state)]+match, waveforms[state].end, d.memory)
			next.score[state], next.reference[state] = max(lowScore, highScore)-base-dsp.Abs(reference), reference
		}
		old, next = next, old
	}
	for state, reference := range &old.reference {
		old.score[state] += dsp.Abs(reference)
	}
	d.sequence = d.trellis.Traceback(&old.score)
}
