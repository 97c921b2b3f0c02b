package psk31

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

// pulse is the shape of one symbol: a raised cosine, two symbols long. Scaled
// to unit energy, it is the matched filter.
var pulse = func() (taps [2*ticksPerSymbol - 1]float32) {
	const energy = 0.75 * ticksPerSymbol
	for i := range taps {
		taps[i] = float32((1 - math.Cos(math.Pi*float64(i+1)/ticksPerSymbol)) / 2 / energy)
	}
	return taps
}()

// overlap is the share of each neighbour that the matched filter lets into a symbol.
const overlap = 1.0 / 6

// A step leads from one symbol to the next. A step that is a tick short or
// long lets the timing slip, which is all the clock recovery that there is.
type step struct {
	ticks   int
	overlap float32 // of two pulses so far apart
	cost    float32 // in symbols' worth of energy
}

const slipCost = 0.8

var steps = [...]step{
	{ticksPerSymbol, overlap, 0},
	{ticksPerSymbol - 1, 0.263, slipCost},
	{ticksPerSymbol + 1, 0.096, slipCost},
}

const (
	// decisionTicks is how long a symbol waits for the paths to agree on it.
	decisionTicks = 16 * ticksPerSymbol
	// scaleSeconds is the time over which the signal's level is taken.
	scaleSeconds = 1
)

// A symbol is the matched filter's output at an instant that the search chose.
type symbol struct {
	tick   int64
	sample complex64
	one    bool // it has the same sign as the symbol before
}

// A path is the likeliest run of symbols that ends at a given tick with a
// given bit. It carries its own least-squares estimate of the carrier, which
// is sum/energy with the sign of the last symbol.
type path struct {
	score  float64
	sum    complex64 // of the samples, each with its symbol's sign undone
	energy float32   // of the waveform that those symbols make

	ticksBack uint8 // to the symbol before
	bitBefore uint8
}

// A column holds the paths that end at one tick, indexed by their last bit.
type column struct {
	sample complex64
	paths  [2]path
}

// A search is a Viterbi detector with Ungerboeck's metric, which allows for
// the overlap of the pulses, and with per-survivor processing for the carrier.
type search struct {
	columns dsp.History[column]
	memory  float32 // the share of its carrier estimate that a path keeps at each symbol
	level   float32 // mean power of the samples

	now     int64 // the latest tick
	decided int64 // the tick of the last symbol handed over
	symbols []symbol
}

func newSearch() *search {
	const depth = decisionTicks + 4*ticksPerSymbol
	return &search{columns: dsp.NewHistory[column](depth), memory: memories[0], now: -1}
}

// advance takes the matched filter's next output. It returns the symbols that
// are now decided, which are valid until the next call.
func (s *search) advance(sample complex64) []symbol {
	s.level += (dsp.Power(sample) + faint - s.level) / (scaleSeconds * tickRate)
	s.columns.Push(column{sample, [2]path{s.extend(sample, 0), s.extend(sample, 1)}})
	s.now++

	s.symbols = s.symbols[:0]
	if s.now%ticksPerSymbol == 0 {
		s.traceBack()
	}
	return s.symbols
}

// extend finds the best path that ends with this sample and bit.
func (s *search) extend(sample complex64, bit uint8) path {
	sign := float32(2*int(bit) - 1)
	best := path{score: math.Inf(-1)}
	for _, step := range steps {
		for bitBefore, before := range s.columns.Ago(step.ticks - 1).paths {
			next := path{
				sum:       dsp.Scale(before.sum, s.memory*sign) + sample,
				energy:    s.memory*before.energy + 1 + 2*sign*step.overlap,
				ticksBack: uint8(step.ticks),
				bitBefore: uint8(bitBefore),
			}
			gain := next.explained() - s.memory*before.explained()
			next.score = before.score + float64(gain/s.level-step.cost)
			if next.score > best.score {
				best = next
			}
		}
	}
	return best
}

// explained is how much of the recent energy the path accounts for.
func (p *path) explained() float32 { return dsp.Power(p.sum) / (p.energy + faint) }

// leader returns the age and last bit of the best path that ended within a symbol.
func (s *search) leader() (age int, bit uint8) {
	best := math.Inf(-1)
	for a := range ticksPerSymbol {
		for b, p := range s.columns.Ago(a).paths {
			if p.score > best {
				best, age, bit = p.score, a, uint8(b)
			}
		}
	}
	return age, bit
}

// traceBack follows the leader into the past, and collects its symbols that
// are old enough and have not been handed over.
func (s *search) traceBack() {
	age, bit := s.leader()
	for tick := s.now - int64(age); tick > s.decided+ticksPerSymbol/2; tick = s.now - int64(age) {
		c := s.columns.Ago(age)
		if age >= decisionTicks {
			s.symbols = slices.Insert(s.symbols, 0, symbol{tick, c.sample, bit == 1})
		}
		age, bit = age+int(c.paths[bit].ticksBack), c.paths[bit].bitBefore
	}
	if len(s.symbols) > 0 {
		s.decided = s.symbols[len(s.symbols)-1].tick
	}
}

// view compares the latest sample with the one a symbol before, and tells
// whether the leading path has a symbol there.
func (s *search) view() (level float32, decided bool) {
	product := dsp.MulConj(s.columns.Ago(0).sample, s.columns.Ago(ticksPerSymbol).sample)
	return real(product) / s.level, (s.now-s.decided)%ticksPerSymbol == 0
}
