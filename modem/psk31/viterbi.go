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

// slipCost outweighs noise, yet lets the timing follow a clock that is 1 % out.
const slipCost = 1

var steps = [...]step{
	{ticksPerSymbol, overlap, 0},
	{ticksPerSymbol - 1, 0.263, slipCost},
	{ticksPerSymbol + 1, 0.096, slipCost},
}

// mostLoss bounds what one symbol can cost. When a loud signal stops dead, the
// loss would otherwise be so large that later scores vanish in its rounding.
const mostLoss = 1000

// A symbol waits for the paths to agree on it: in noise for the longest memory
// of a fading model, and on a clean signal only for the pulses that overlap it
// and a slip of the timing.
const longTracebackTicks, shortTracebackTicks = 16 * ticksPerSymbol, 3 * ticksPerSymbol

// A symbol is the matched filter's output at an instant that the search chose.
type symbol struct {
	tick   int64
	sample complex64
	one    bool // it has the same sign as the symbol before
	silent bool // it lies in digital silence, where nothing was sent
}

// states counts the runs of last bits that each keep a path of their own.
const states = 4

// A path is the likeliest run of symbols that ends at a given tick with given
// bits, and the carrier that they imply.
type path struct {
	score     float64
	channel   channelEstimate // predicted for the next symbol
	explained float32         // by that estimate

	ticksBack   uint8 // to the symbol before
	stateBefore uint8
}

// A column holds the paths that end at one tick, indexed by their last bits.
type column struct {
	sample complex64
	silent bool
	paths  [states]path
}

// A viterbi is a sequence detector with Ungerboeck's metric, which allows for
// the overlap of the pulses, and with per-survivor processing for the carrier.
type viterbi struct {
	columns     dsp.History[column]
	fadingModel fadingModel
	level       float32 // mean power of the samples

	now     int64 // the latest tick
	decided int64 // the tick of the last symbol handed over
	symbols []symbol
}

func newViterbi() *viterbi {
	const depth = longTracebackTicks + 4*ticksPerSymbol
	return &viterbi{columns: dsp.NewHistory[column](depth), fadingModel: fadingModels[0], now: -1}
}

// advance takes the matched filter's next output. It returns the symbols that
// have now waited for tracebackTicks, which are valid until the next call.
func (v *viterbi) advance(sample complex64, silent bool, tracebackTicks int) []symbol {
	v.level = v.meanPower(sample)
	next := column{sample: sample, silent: silent}
	for state := range uint8(states) {
		next.paths[state] = v.extend(sample, state)
	}
	v.columns.Push(next)
	v.now++

	v.symbols = v.symbols[:0]
	if v.now%ticksPerSymbol == 0 {
		v.traceBack(tracebackTicks)
	}
	return v.symbols
}

// meanPower is the scale of the scores. Being a plain mean, it forgets a strong
// signal as soon as that has left the columns.
func (v *viterbi) meanPower(latest complex64) float32 {
	sum, columns := dsp.Power(latest), v.columns.Values()
	for i := range columns {
		sum += dsp.Power(columns[i].sample)
	}
	return sum/float32(len(columns)+1) + faint
}

// extend finds the best path that ends with this sample and these bits.
func (v *viterbi) extend(sample complex64, state uint8) path {
	sign := signOf(state&1 == 1)
	best := path{score: math.Inf(-1)}
	columns := v.columns.Values()
	for _, step := range steps {
		for _, stateBefore := range [...]uint8{state >> 1, state>>1 + states/2} {
			before := &columns[len(columns)-step.ticks].paths[stateBefore]
			channel := before.channel.update(sample, sign, step.overlap)
			gain := channel.explained(v.fadingModel) - before.explained
			if score := before.score + float64(max(gain/v.level, -mostLoss)-step.cost); score > best.score {
				best = path{score: score, channel: channel, ticksBack: uint8(step.ticks), stateBefore: stateBefore}
			}
		}
	}
	best.channel = best.channel.predict(v.fadingModel)
	best.explained = best.channel.explained(v.fadingModel)
	return best
}

// leader returns the age and state of the best path that ended within a symbol.
func (v *viterbi) leader() (age int, state uint8) {
	best := math.Inf(-1)
	for a := range ticksPerSymbol {
		for b, p := range v.columns.Ago(a).paths {
			if p.score > best {
				best, age, state = p.score, a, uint8(b)
			}
		}
	}
	return age, state
}

// traceBack follows the leader into the past, and collects its symbols that
// are old enough and have not been handed over.
func (v *viterbi) traceBack(leastAge int) {
	age, state := v.leader()
	for tick := v.now - int64(age); tick > v.decided+ticksPerSymbol/2; tick = v.now - int64(age) {
		c := v.columns.Ago(age)
		if age >= leastAge {
			v.symbols = slices.Insert(v.symbols, 0, symbol{tick, c.sample, state&1 == 1, c.silent})
		}
		age, state = age+int(c.paths[state].ticksBack), c.paths[state].stateBefore
	}
	if len(v.symbols) > 0 {
		v.decided = v.symbols[len(v.symbols)-1].tick
	}
}

// view compares the latest sample with the one a symbol before, and tells
// whether the leading path has a symbol there.
func (v *viterbi) view() (level float32, decided bool) {
	product := dsp.MulConj(v.columns.Ago(0).sample, v.columns.Ago(ticksPerSymbol).sample)
	return real(product) / v.level, (v.now-v.decided)%ticksPerSymbol == 0
}
