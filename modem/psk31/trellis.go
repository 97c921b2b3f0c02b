package psk31

import (
	"math"
	"slices"
)

// A step leads from one symbol to the next. A step that is a tick short or
// long lets the timing slip, which is all the clock recovery that there is.
type step struct {
	ticks int
	slips float32 // 1 if it is short or long
}

var steps = [...]step{{ticksPerSymbol, 0}, {ticksPerSymbol - 1, 1}, {ticksPerSymbol + 1, 1}}

// A traceback is how many ticks a symbol waits for the paths to agree on it, in
// noise and on a clean signal.
type traceback struct{ long, short int }

var (
	// The longest memory of a fading model; the pulses that overlap a symbol, and a slip of the timing.
	binaryTraceback = traceback{16 * ticksPerSymbol, 3 * ticksPerSymbol}
	// Five constraint lengths, which is the usual rule; and two.
	qpskTraceback = traceback{25 * ticksPerSymbol, 10 * ticksPerSymbol}
)

// trellisTicks holds the longest traceback and four symbols more.
const trellisTicks = 256

// A symbol is the matched filter's output at an instant that a trellis chose.
type symbol struct {
	tick           int64
	sample, before complex64 // the latter is a tick earlier
	one            bool
	shift          shift   // from the symbol before
	silent         bool    // it lies in digital silence, where nothing was sent
	gain           float32 // what it added to its path's score
}

// A path is the likeliest run of symbols that ends at a given tick with given bits.
type path struct {
	score       float64
	gain        float32 // of its last symbol
	ticksBack   uint8   // to the symbol before
	stateBefore uint8
	shift       shift
}

// noPath loses to any other.
var noPath = path{score: math.Inf(-1)}

// A column holds the paths that end at one tick, indexed by their state.
type column struct {
	sample complex64
	silent bool
	paths  []path
}

// A trellis is the bookkeeping of the Viterbi algorithm, which here decides the
// bits and their timing together. A detector scores the branches.
type trellis struct {
	code    code
	columns [trellisTicks]column // a ring
	now     int64                // the latest tick
	decided int64                // the tick of the last symbol handed over
	symbols []symbol
}

func newTrellis(c code) *trellis {
	t, states := &trellis{code: c, now: -1}, int(c.states())
	paths := make([]path, trellisTicks*states)
	for i := range t.columns {
		t.columns[i].paths = paths[i*states:][:states]
	}
	return t
}

// ago returns the column of so many ticks before the latest.
func (t *trellis) ago(age int) *column { return &t.columns[uint64(t.now-int64(age))%trellisTicks] }

// open begins the next column, and returns its paths for a detector to find.
func (t *trellis) open(sample complex64, silent bool) []path {
	t.now++
	next := t.ago(0)
	next.sample, next.silent = sample, silent
	for state := range next.paths {
		next.paths[state] = noPath
	}
	return next.paths
}

// decide returns the symbols that have now waited for tracebackTicks, which are
// valid until the next call.
func (t *trellis) decide(tracebackTicks int) []symbol {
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
		for b, p := range t.ago(a).paths {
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
		c := t.ago(age)
		p := c.paths[state]
		if age >= leastAge {
			t.symbols = slices.Insert(t.symbols, 0, symbol{tick, c.sample, t.ago(age + 1).sample, state&1 == 1, p.shift, c.silent, p.gain})
		}
		age, state = age+int(p.ticksBack), p.stateBefore
	}
	if len(t.symbols) > 0 {
		t.decided = t.symbols[len(t.symbols)-1].tick
	}
}
