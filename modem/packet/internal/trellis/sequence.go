package trellis

import (
	"math"
	"sort"
)

// A Sequence is one opinion of what was sent.
type Sequence struct {
	Levels      []byte
	ErrorEvents []ErrorEvent // in order of time
	Stage       Stage
}

// A Stage says how far the error events of a Sequence can be trusted.
type Stage int

// The stages.
const (
	Hard  Stage = iota // there are none
	Rough              // enough to judge the sequence, but a better one will follow
	Final              // enough to repair it
)

// ErrorEventsWithin returns the error events that end among the levels from first up to end.
func (s Sequence) ErrorEventsWithin(first, end int) []ErrorEvent {
	from := func(level int) int {
		return sort.Search(len(s.ErrorEvents), func(i int) bool { return s.ErrorEvents[i].Last >= level })
	}
	return s.ErrorEvents[from(first):from(end)]
}

// An ErrorEvent is a short run of levels that could have been otherwise.
type ErrorEvent struct {
	Last   int     // the index of the last level that would differ
	Flips  uint32  // which would, with Last in the lowest bit
	Metric float32 // the natural logarithm of the odds against it
}

// Flip changes levels to the other choice, or back again.
func (e ErrorEvent) Flip(levels []byte) {
	for i, flips := e.Last, e.Flips; flips != 0; i, flips = i-1, flips>>1 {
		levels[i] ^= byte(flips & 1)
	}
}

// NegLogProb is minus the natural logarithm of the chance that all the error events
// are unfounded. It is roughly the number of errors to expect.
func NegLogProb(events []ErrorEvent) (negLogProb float64) {
	for _, event := range events {
		negLogProb += math.Log1p(math.Exp(-float64(event.Metric)))
	}
	return negLogProb
}
