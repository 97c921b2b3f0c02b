package packet

import (
	"cmp"
	"hash/crc32"
	"slices"

	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/trellis"
)

const (
	// mostTries bounds the chance that one study passes a wrong frame by repair.
	mostTries = 16
	// mostDoubts is how many of the weakest places are considered.
	mostDoubts = 8
)

// A repairer tries the detector's near misses on frames that failed their check.
type repairer struct {
	deframer hdlc.Deframer
	tried    [mostTries]uint32 // hashes of the frames that this study has tried
	tries    int
}

func (r *repairer) reset() { r.tries = 0 }

// repair returns the frame that a gap most likely held and the index at which it
// ends, or nil. The frame is valid until the next call.
func (r *repairer) repair(g gap, format hdlc.Format) (frame []byte, end int) {
	allowance := float32(mostSurprise - trellis.Surprise(g.doubts()))
	if allowance < 0 {
		return nil, 0
	}
	var room [mostDoubts + 1]trellis.Doubt
	doubts := weakest(room[:0], g.doubts())

	// Each bit of a choice stands for one doubt, the weakest in the lowest.
	for choice := 1; choice < 1<<len(doubts) && frame == nil && r.tries < mostTries; choice++ {
		if cost(doubts, choice) <= allowance {
			flip(g.Levels, doubts, choice)
			frame, end = r.try(g, format)
			flip(g.Levels, doubts, choice)
		}
	}
	return frame, end
}

// try looks for a good frame in a gap. Only one that is well formed and new
// counts as a try, since no other could pass by chance.
func (r *repairer) try(g gap, format hdlc.Format) (frame []byte, end int) {
	r.deframer.Reset(format)
	for k := max(0, g.first-runUpBits); k < g.end && r.tries < mostTries; k++ {
		switch r.deframer.Push(g.Levels[k]) {
		case hdlc.GoodFrame:
			if looksRight(r.deframer.Frame()) {
				return r.deframer.Frame(), k + 1
			}
		case hdlc.BadCheck:
			if hash := crc32.ChecksumIEEE(r.deframer.Frame()); !slices.Contains(r.tried[:r.tries], hash) {
				r.tried[r.tries] = hash
				r.tries++
			}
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
