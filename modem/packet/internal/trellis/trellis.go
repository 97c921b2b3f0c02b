// Package trellis does the bookkeeping of the Viterbi algorithm for a detector
// of line levels. Besides the likeliest levels it yields the near misses, as in
// Hagenauer and Hoeher's soft-output algorithm, which show where to repair.
package trellis

import (
	"slices"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// StateBits is how many levels a state holds, the newest in its lowest
	// bit. While bit k is scored, the newest is level k+1, which already
	// shapes the signal.
	StateBits = 4
	// States is the number of paths that survive at each bit.
	States = 1 << StateBits

	// MaxEventMetric is the metric from which a rival path is no longer noted.
	// It is then right once in 3,000.
	MaxEventMetric = 8
)

// Before returns the two states that lead to a state. They differ only in
// the oldest level, which the step forgets.
func Before(state int) (low, high int) { return state >> 1, state>>1 | States/2 }

// A Step holds, for each state at one bit, the log-likelihood by which the
// path from its high predecessor beat that from its low one.
type Step [States]float32

// Winner is the state from which the best path came to a state.
func (s *Step) Winner(state int) int { return state>>1 | (1-fit.SignBit(s[state]))*States/2 }

// A Trellis remembers the steps of one search.
type Trellis struct {
	Steps  []Step
	levels []byte
	events []ErrorEvent
}

// Resize makes room for so many bits.
func (t *Trellis) Resize(bits int) {
	t.Steps, t.levels, t.events = fit.Resize(t.Steps, bits), fit.Resize(t.levels, bits), fit.Resize(t.events, bits)
}

// Blank lends the room of a Sequence to a detector that searches nothing.
func (t *Trellis) Blank() Sequence { return Sequence{Levels: t.levels} }

// Traceback follows the best path back through the steps, from the scores that
// the states have after the last. The Sequence is valid until the next call.
func (t *Trellis) Traceback(scores *[States]float32) Sequence {
	levels, events := t.levels, t.events[:0]
	state := slices.Index(scores[:], slices.Max(scores[:]))
	state = max(state, 0) // NaN is found nowhere
	for k := len(levels) - 1; k >= 0; k-- {
		levels[k] = byte(state >> 1 & 1)
		lead := t.Steps[k][state]
		state = t.Steps[k].Winner(state)
		if metric := dsp.Fabs(lead); metric < MaxEventMetric && k >= StateBits-1 {
			events = append(events, t.errorEvent(k, state, metric))
		}
	}
	slices.Reverse(events)
	return Sequence{Levels: levels, ErrorEvents: events, Stage: Rough}
}

// errorEvent follows the path that lost at bit k back to where it left the winner.
func (t *Trellis) errorEvent(k, winner int, metric float32) ErrorEvent {
	event := ErrorEvent{Last: k - (StateBits - 1), Metric: metric}
	loser := winner ^ States/2
	for age := 0; loser != winner && age <= min(event.Last, 31); age++ {
		event.Flips |= uint32(loser^winner) >> (StateBits - 1) << age
		winner, loser = t.Steps[k-1-age].Winner(winner), t.Steps[k-1-age].Winner(loser)
	}
	return event
}
