package fmafsk

import (
	"math"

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
	blind  = round{memory: 0.6, jitter: 0.28, beam: 10}
	rounds = [...]round{
		{memory: 0.75, jitter: 0.14, reach: 150, beam: 16, stage: trellis.Rough},
		{memory: 1, jitter: 0.1, reach: 150, beam: 16, stage: trellis.Rough},
		{memory: 1, jitter: 0.07, reach: 150, beam: 24, stage: trellis.Final},
		{memory: 1, jitter: 0.07, reach: 150, beam: 24, stage: trellis.Final},
		{memory: 0.6, jitter: 0.22, reach: 40, beam: 24, stage: trellis.Final},
	}
)

// DetectBlind decides the loaded bits knowing only their spectrum, under the numbered
// hypothesis. It reports false when those are used up.
func (d *Demodulator) DetectBlind(hypothesis int) (trellis.Sequence, bool) {
	// The sender is sought in all the bits, and then in each half, since another may fill the rest.
	parts := [...][2]float64{{0, 1}, {0.5, 1}, {0, 0.5}}
	if hypothesis >= len(parts) {
		return trellis.Sequence{}, false
	}
	for k, edge := range d.edges {
		d.segments[k].time = edge / levelsPerBit
	}
	last := float64(len(d.segments) - 1)
	d.acquire(int(parts[hypothesis][0]*last), int(parts[hypothesis][1]*last))
	d.memory = blind.memory
	d.resample()
	d.assumeWeakSignal()
	return d.detect(blind), true
}

// acquire sets the model and every offset by the spectrum of the segments from first to last.
// Many of them are taken in pieces, between whose middles the carrier drifts evenly.
func (d *Demodulator) acquire(first, last int) {
	// pieceBits, or up to twice as many, see a satellite on 70 cm move by one bin.
	const pieceBits = 1024
	pieces := max(1, (last-first)/pieceBits)
	blockAt := func(k int) int64 { return int64(math.Round(d.segments[k].time / blockBits)) }
	best := acquisition{sender: d.acquirer.senders[1]}
	var k int
	var offset float64 // of the segment before k
	for piece := range pieces {
		start, end := first+(last-first)*piece/pieces, first+(last-first)*(piece+1)/pieces
		found := d.acquirer.search(blockAt(start), max(blockAt(end), blockAt(start)+1))
		if found.sender != nil && found.score > best.score {
			best = found
		}
		if piece == 0 {
			offset = found.offset
		}
		for middle := (start + end) / 2; k < middle; k++ {
			offset += (found.offset - offset) / float64(middle-k)
			d.segments[k].offset = offset
		}
	}
	for ; k < len(d.segments); k++ {
		d.segments[k].offset = offset
	}
	d.model.reset(best.sender)
}

func (d *Demodulator) detect(r round) trellis.Sequence {
	r.memory = d.memory
	return d.detector.detect(d.segments, &d.model, r)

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
	d.align()
	d.estimateSteps()
	d.estimateMemory(r.memory)
	d.followCarrier()
	d.estimateStrength()
	d.estimateOffset(r.reach)
	d.sums.gather(d.segments)
	d.model.sender = d.sums.fitSender(&d.model)
	d.sums.fitDistortion(&d.model)
	d.estimateTiming()
	d.resample()
}
