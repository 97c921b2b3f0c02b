package fmafsk

import (
	"math"

	"markspace/modem/packet/internal/trellis"
)

// A round is one turn of estimating and detecting again.
type round struct {
	memory float32 // the share of a carrier reference that outlasts a bit
	jitter float64 // radians by which the audio's phase may stray in a bit, RMS
	reach  float32 // bits each way over which the carrier's amplitude is averaged
	shapes bool    // harmonics and transients are fitted too
	stage  trellis.Stage
}

var blind = round{memory: 0.6, jitter: 0.2}

var rounds = [...]round{
	{memory: 0.75, jitter: 0.14, reach: 32, stage: trellis.Rough},
	{memory: 0.85, jitter: 0.1, reach: 32, stage: trellis.Rough},
	{memory: 0.9, jitter: 0.07, reach: 32, stage: trellis.Final, shapes: true},
	{memory: 0.9, jitter: 0.07, reach: 32, stage: trellis.Final, shapes: true},
	{memory: 0.7, jitter: 0.1, reach: 32, stage: trellis.Final, shapes: true},
	{memory: 0.6, jitter: 0.07, reach: 2, stage: trellis.Final},
}

// DetectBlind decides the loaded bits knowing only their spectrum, under the numbered
// hypothesis. It reports false when those are used up.
func (d *Demodulator) DetectBlind(hypothesis int) (trellis.Sequence, bool) {
	// The sender is sought in all the bits, and then in each half, since another may fill the rest.
	parts := [...][2]float64{{0, 1}, {0.5, 1}, {0, 0.5}}
	if hypothesis >= len(parts) {
		return trellis.Sequence{}, false
	}
	from, length := d.edges[0], d.edges[len(d.edges)-1]-d.edges[0]
	blockAt := func(share float64) int64 {
		return int64(math.Round((from + share*length) / (blockBits * levelsPerBit)))
	}
	first := blockAt(parts[hypothesis][0])
	found := d.acquirer.search(first, max(blockAt(parts[hypothesis][1]), first+1))
	if found.sender == nil {
		found.sender = d.acquirer.senders[1]
	}
	d.sender = *found.sender
	for k, edge := range d.edges {
		d.segments[k].time, d.segments[k].offset = edge/levelsPerBit, found.offset
	}
	d.resample()
	d.assumeWeakSignal()
	return d.detect(blind), true
}

func (d *Demodulator) detect(r round) trellis.Sequence {
	return d.detector.detect(d.segments, &d.sender, r.memory, r.jitter)

}

// Refine estimates the signal from the last sequence and detects again. It reports
// false when the rounds are used up.
func (d *Demodulator) Refine(number int) (trellis.Sequence, bool) {
	if number >= len(rounds) {
		return trellis.Sequence{}, false
	}
	round := rounds[number]
	d.estimate(round)
	sequence := d.detect(round)
	sequence.Stage = round.stage
	return sequence, true
}

// estimate takes the last sequence for true, and fits all else to it.
func (d *Demodulator) estimate(r round) {
	d.align(r.memory)
	d.estimateStrength(r.reach)
	d.estimateOffset(r.memory)
	d.estimateTiming()
	d.sender = d.fitSender(r.shapes)
	d.resample()
}
