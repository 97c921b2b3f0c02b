package packet

import (
	"cmp"
	"slices"

	"markspace/internal/ax25"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/trellis"
)

const (
	// mostFailures of one frame end its repair, which bounds the work.
	mostFailures = 32
	// mostDoubts is how many of the weakest places are considered.
	mostDoubts = 8
	// flipWeight is the share of a rival path's cost that counts against a repair.
	// The rest is made up for by knowing that the best path failed its check.
	flipWeight = 0.5
)

// repair is Chase decoding ("A Class of Algorithms for Decoding Block Codes with
// Channel Measurement Information", 1972): it tries the combinations of the
// detector's nearest misses on a gap that failed its check. It returns the frame and
// the index at which that ends, or nil. The frame is valid until the next call.
func (r *reader) repair(g gap) (frame []byte, end int) {
	var room [mostDoubts + 1]trellis.Doubt
	doubts := weakest(room[:0], g.doubts())
	asRead, failures := trellis.Surprise(g.doubts()), r.judge.allFailures(r.edges[g.end])

	// Each bit of a choice stands for one doubt, the weakest in the lowest.
	for choice := 1; choice < 1<<len(doubts) && frame == nil && failures < mostFailures; choice++ {
		surprise := asRead + flipWeight*float64(cost(doubts, choice))
		if odds(surprise, failures, textFrame) >= leastOdds {
			flip(g.Levels, doubts, choice)
			frame, end = r.tryRepair(g, surprise, failures)
			flip(g.Levels, doubts, choice)
			failures = r.judge.allFailures(r.edges[g.end])
		}
	}
	return frame, end
}

// tryRepair looks for a good frame in a gap whose levels have been changed.
func (r *reader) tryRepair(g gap, surprise float64, failures int) (frame []byte, end int) {
	deframer := &r.repairDeframer
	deframer.Reset(r.format)
	for k := max(0, g.first-runUpBits); k < g.end; k++ {
		event := deframer.Push(g.Levels[k])
		if k < g.first+hdlc.FlagBits {
			continue // that flag closes an earlier gap
		}
		switch frame := deframer.Frame(); event {
		case hdlc.GoodFrame:
			if ax25.Plausible(frame) && r.judge.accepts(frame, r.edges[k+1], surprise, failures) {
				return frame, k + 1
			}
		case hdlc.BadCheck:
			r.judge.failedRepairs.add(frame, r.edges[k+1])
		}
	}
	return nil, 0
}

// weakest appends the mostDoubts cheapest doubts, in order of cost.
func weakest(chosen, doubts []trellis.Doubt) []trellis.Doubt {
	for _, doubt := range doubts {
		place, _ := slices.BinarySearchFunc(chosen, doubt, func(a, b trellis.Doubt) int { return cmp.Compare(a.Cost, b.Cost) })
		chosen = slices.Insert(chosen, place, doubt)
		chosen = chosen[:min(len(chosen), mostDoubts)]
	}
	return chosen
}

func cost(doubts []trellis.Doubt, choice int) (sum float32) {
	for i, doubt := range doubts {
		sum += doubt.Cost * float32(choice>>i&1)
	}
	return sum
}

func flip(levels []byte, doubts []trellis.Doubt, choice int) {
	for i, doubt := range doubts {
		if choice>>i&1 == 1 {
			doubt.Flip(levels)
		}
	}
}
