package fmafsk

import (
	"markspace/modem/packet/internal/trellis"
)

// A round is one turn of estimating and detecting again.
type round struct {
	memory float32 // the most of a carrier reference that may outlast a bit
	jitter float64 // radians by which the audio's phase may stray in a bit, RMS
	reach  float32 // bits each way over which the carrier's frequency is averaged
	beam   int32   // the log-likelihood by which a path may fall behind the best
	stage  trellis.Stage
}

// Each round trusts the model more, but the last is for an unsteady sender. The values
// come from sweeps over clean, filtered and clipped senders, and none is critical.
var (
	blind  = round{memory: 0.6, jitter: 0.28, beam: 10, stage: trellis.Rough}
	rounds = [...]round{
		{memory: 0.75, jitter: 0.14, reach: 150, beam: 16, stage: trellis.Rough},
		{memory: 1, jitter: 0.1, reach: 150, beam: 16, stage: trellis.Rough},
		{memory: 1, jitter: 0.07, reach: 150, beam: 24, stage: trellis.Final},
		{memory: 1, jitter: 0.07, reach: 150, beam: 24, stage: trellis.Final},
		{memory: 0.6, jitter: 0.22, reach: 40, beam: 24, stage: trellis.Final},
	}
)

// Refine estimates the signal from the last sequence and detects again. It reports
// false when the rounds are used up.
func (d *Demodulator) Refine(number int) (trellis.Sequence, bool) {
	if number >= len(rounds) {
		return trellis.Sequence{}, false
	}
	round := rounds[number]
	d.estimate(round)
	round.memory = d.memory
	return d.detector.detect(d.segments, &d.model, round), true
}

// estimate takes the last sequence for true, and fits all else to it.
func (d *Demodulator) estimate(r round) {
	d.align()
	d.estimateSteps()
	d.estimateMemory(r.memory)
	d.followCarrier()
	d.estimateStrength()
	d.estimateOffset(r.reach)
	d.estimateSubaudible()
	d.sums.gather(d.segments)
	d.model.sender = d.sums.fitSender(&d.model)
	d.sums.fitDistortion(&d.model)
	d.estimateTiming()
	d.resample()
}
