package psk31

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

// A step leads from one symbol to the next. A step that is a tick short or
// long lets the timing slip, which is all the clock recovery that there is.
type step struct {
	ticks   int
	overlap float32 // of two pulses so far apart
	slips   float32 // 1 if it is short or long
}

var steps = [...]step{
	{ticksPerSymbol, overlap, 0},
	{ticksPerSymbol - 1, 0.263, 1},
	{ticksPerSymbol + 1, 0.096, 1},
}

// A symbol waits for the paths to agree on it: in noise for the longest memory
// of a fading model, and on a clean signal only for the pulses that overlap it
// and a slip of the timing.
const longTracebackTicks, shortTracebackTicks = 16 * ticksPerSymbol, 3 * ticksPerSymbol

// A symbol is the matched filter's output at an instant that a trellis chose.
type symbol struct {
	tick   int64
	sample complex64
	one    bool    // it has the same sign as the symbol before
	silent bool    // it lies in digital silence, where nothing was sent
	gain   float32 // what it added to its path's score
}

// states counts the runs of last bits that each keep a path of their own. The
// newest bit is the lowest.
const states = 4

// statesBefore are the two from which a state can be reached.
func statesBefore(state uint8) [2]uint8 { return [...]uint8{state >> 1, state>>1 + states/2} }

// A path is the likeliest run of symbols that ends at a given tick with given bits.
type path struct {
	score       float64
	gain        float32 // of its last symbol
	ticksBack   uint8   // to the symbol before
	stateBefore uint8
}

// noPath loses to any other.
var noPath = path{score: math.Inf(-1)}

// A column holds the paths that end at one tick, indexed by their state.
type column struct {
	sample complex64
	silent bool
	paths  [states]path
}

// A trellis is the bookkeeping of the Viterbi algorithm, which here decides the
// bits and their timing together. A detector scores the branches.
type trellis struct {
	columns dsp.History[column]
	now     int64 // the latest tick
	decided int64 // the tick of the last symbol handed over
	symbols []symbol
}

func newTrellis() trellis {
	const depth = longTracebackTicks + 4*ticksPerSymbol
	return trellis{columns: dsp.NewHistory[column](depth), now: -1}
}

// branch is the path into the next column by a step from a state, with a gain.
func (t *trellis) branch(step step, stateBefore uint8, gain float32) path {
	columns := t.columns.Values()
	score := columns[len(columns)-step.ticks].paths[stateBefore].score + float64(gain)
	return path{score, gain, uint8(step.ticks), stateBefore}
}

// push takes the next column. It returns the symbols that have now waited for
// tracebackTicks, which are valid until the next call.
func (t *trellis) push(next column, tracebackTicks int) []symbol {
	t.columns.Push(next)
	t.now++
	t.symbols = t.symbols[:0]
	if t.now%ticksPerSymbol == 0 {
		t.traceBack(tracebackTicks)
	}
	return t.symbols
}

// leader returns the age and state of the best path that ended within a symbol.
func (t *trellis) leader() (age int, state uint8) {
	best := math.Inf(-1)
	for a := range ticksPerSymbol {
		for b, p := range t.columns.Ago(a).paths {
			if p.score > best {
				best, age, state = p.score, a, uint8(b)
			}
		}
	}
	return age, state
}

// traceBack follows the leader into the past, and collects its symbols that
// are old enough and have not been handed over.
func (t *trellis) traceBack(leastAge int) {
	age, state := t.leader()
	for tick := t.now - int64(age); tick > t.decided+ticksPerSymbol/2; tick = t.now - int64(age) {
		c := t.columns.Ago(age)
		p := c.paths[state]
		if age >= leastAge {
			t.symbols = slices.Insert(t.symbols, 0, symbol{tick, c.sample, state&1 == 1, c.silent, p.gain})
		}
		age, state = age+int(p.ticksBack), p.stateBefore
	}
	if len(t.symbols) > 0 {
		t.decided = t.symbols[len(t.symbols)-1].tick
	}
}
