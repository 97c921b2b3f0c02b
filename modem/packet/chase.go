package packet

import (
	"cmp"
	"slices"

	"markspace/internal/ax25"
	"markspace/modem/packet/internal/framing"
	"markspace/modem/packet/internal/trellis"
)

const (
	// mostTries at repairing one frame bound the work, and the chance of a wrong
	// frame to 1 in 2,000 at the very worst.
	mostTries = 16
	// A repair was never likely, so it takes repairsPerFailure that fail to lower the
	// odds as one sequence does. At 1, a tenth fewer frames come at the limit of copy.
	repairsPerFailure = 3
	// chaseEvents is how many of the least reliable places are considered.
	// Their 255 test patterns are far more than mostTries.
	chaseEvents = 8
	// flipWeight is the share of an error event's metric that counts against a
	// repair, by the same regression as the weights in odds.go.
	flipWeight = 0.5
)

// repair is Chase decoding ("A Class of Algorithms for Decoding Block Codes with
// Channel Measurement Information", 1972): it tries the combinations of the
// detector's nearest misses on a gap that failed its check. It returns the frame and
// the index at which that ends, or nil. The frame is valid until the next call.
func (r *redecoder) repair(g gap) (frame []byte, end int) {
	var room [chaseEvents + 1]trellis.ErrorEvent
	events := leastReliable(room[:0], g.events())
	unrepaired, misread := trellis.NegLogProb(g.events()), r.validator.failed.countAt(r.edges[g.End])
	spent := r.validator.failedRepairs.countAt(r.edges[g.End])

	// Each bit of a test pattern stands for one error event, the weakest in the lowest.
	for pattern := 1; pattern < 1<<len(events) && frame == nil && spent < mostTries; pattern++ {
		negLogProb := unrepaired + flipWeight*float64(patternMetric(events, pattern))
		failures := misread + spent/repairsPerFailure
		if odds(negLogProb, failures, textFrame) >= leastOdds {
			flip(g.Levels, events, pattern)
			frame, end = r.tryRepair(g, negLogProb, failures)
			flip(g.Levels, events, pattern)
			spent = r.validator.failedRepairs.countAt(r.edges[g.End])
		}
	}
	return frame, end
}

// tryRepair looks for a good frame in a gap whose levels have been changed.
func (r *redecoder) tryRepair(g gap, negLogProb float64, failures int) (frame []byte, end int) {
	from := max(0, g.First-runUpBits)
	for tried := range r.repaired.Gaps(g.Levels[from:g.End]) {
		switch end := from + tried.End; {
		case end <= g.First+framing.FillBits: // that flag closes an earlier gap
		case tried.Holds == framing.BadCheck:
			r.validator.failedRepairs.add(tried.Data, r.edges[end])
		case tried.Holds == framing.GoodCheck && ax25.Plausible(tried.Data) && r.validator.accepts(tried.Data, r.edges[end], negLogProb, failures):
			return tried.Data, end
		}
	}
	return nil, 0
}

// leastReliable appends the chaseEvents likeliest error events, in order of metric.
func leastReliable(chosen, events []trellis.ErrorEvent) []trellis.ErrorEvent {
	for _, event := range events {
		place, _ := slices.BinarySearchFunc(chosen, event, func(a, b trellis.ErrorEvent) int { return cmp.Compare(a.Metric, b.Metric) })
		chosen = slices.Insert(chosen, place, event)
		chosen = chosen[:min(len(chosen), chaseEvents)]
	}
	return chosen
}

func patternMetric(events []trellis.ErrorEvent, pattern int) (sum float32) {
	for i, event := range events {
		sum += event.Metric * float32(pattern>>i&1)
	}
	return sum
}

func flip(levels []byte, events []trellis.ErrorEvent, pattern int) {
	for i, event := range events {
		if pattern>>i&1 == 1 {
			event.Flip(levels)
		}
	}
}
