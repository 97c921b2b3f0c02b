package trellis

import (
	"math"
	"sort"
)

// A Reading is one opinion of what was sent.
type Reading struct {
	Levels []byte
	Doubts []Doubt // in order of time
	Stage  Stage
}

// A Stage says how far the doubts of a Reading can be trusted.
type Stage int

// The stages.
const (
	Sliced Stage = iota // there are none
	Rough               // enough to judge the reading, but a better one will follow
	Final               // enough to repair it
)

// DoubtsWithin returns the doubts that end among the levels from first up to end.
func (r Reading) DoubtsWithin(first, end int) []Doubt {
	from := func(level int) int {
		return sort.Search(len(r.Doubts), func(i int) bool { return r.Doubts[i].Last >= level })
	}
	return r.Doubts[from(first):from(end)]
}

// A Doubt is a short run of levels that could have been otherwise.
type Doubt struct {
	Last  int     // the index of the last level that would differ
	Flips uint32  // which would, with Last in the lowest bit
	Cost  float32 // the natural logarithm of the odds against it
}

// Flip changes levels to the other choice, or back again.
func (d Doubt) Flip(levels []byte) {
	for i, flips := d.Last, d.Flips; flips != 0; i, flips = i-1, flips>>1 {
		levels[i] ^= byte(flips & 1)
	}
}

// Surprise is minus the natural logarithm of the chance that all the doubts
// are unfounded. It is roughly the number of errors to expect.
func Surprise(doubts []Doubt) (surprise float64) {
	for _, doubt := range doubts {
		surprise += math.Log1p(math.Exp(-float64(doubt.Cost)))
	}
	return surprise
}
