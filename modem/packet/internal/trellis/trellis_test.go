package trellis

import (
	"math"
	"slices"
	"testing"
)

// With no smear between bits, each level's only rival is its own opposite, at
// a cost that is known.
func TestTraceFindsTheLevelsAndTheNearMisses(t *testing.T) {
	evidence := []float32{9, -9, 9, 9, -2, -9, 9, 0.5, -9, 9, -9, -9, 9} // log-likelihood of a 1 over a 0
	var trellis Trellis
	trellis.Resize(len(evidence))
	var scores [States]float32
	for k, forOne := range evidence {
		old := scores
		for state := range States {
			low, high := Before(state)
			trellis.Steps[k][state] = old[high] - old[low]
			scores[state] = old[trellis.Steps[k].Winner(state)] + forOne*float32(state>>1&1)
		}
	}

	sequence := trellis.Traceback(&scores)
	if want := []byte{1, 0, 1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1}; !slices.Equal(sequence.Levels, want) {
		t.Errorf("levels %v, want %v", sequence.Levels, want)
	}
	if want := []ErrorEvent{{4, 1, 2}, {7, 1, 0.5}}; !slices.Equal(sequence.ErrorEvents, want) {
		t.Errorf("error events %v, want %v", sequence.ErrorEvents, want)
	}
	if got, want := math.Exp(-NegLogProb(sequence.ErrorEventsWithin(0, 7))), 1/(1+math.Exp(-2)); math.Abs(got-want) > 1e-6 {
		t.Errorf("the first levels are right with a chance of %g, want %g", got, want)
	}
}
