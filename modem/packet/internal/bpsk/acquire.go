package bpsk

import (
	"math/bits"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// mostSurvivors is the number of patterns in longEchoes, but for their oldest sign and their polarity.
const mostSurvivors = 32

// A survivor is the best sequence of symbols that ends in one way, with its own idea of the path.
type survivor struct {
	cost  float32
	gains [mostShapes]complex64
}

// acquire guesses each symbol's pattern blindly, by per-survivor processing (Raheli,
// Polydoros and Tzou, 1995): a Viterbi search in which every survivor learns the gains by least
// mean squares. It needs some symbols to learn, and again after a deep fade, so it can go either way in time.
//
// Turning over all signs and all gains changes nothing. So a survivor is
// kept the way up in which its latest symbol is a plus, and is numbered by the signs before that.
func (d *Demodulator) acquire(pace pace, backwards bool) {
	m := d.model
	count, all := len(m.outputs)/4, len(m.outputs)-1
	if backwards {
		d.reverseTime()
		defer d.reverseTime()
	}
	d.decisions = fit.Resize(d.decisions, len(d.symbols))
	// step gives the pattern that leads to a survivor, and the survivor before with its polarity.
	step := func(to, oldest int) (pattern, from int, polarity float32) {
		pattern = to<<1 | oldest*2*count
		if to&1 == 1 {
			return pattern, (pattern ^ all) >> 2, -1
		}
		return pattern, pattern >> 2, 1
	}
	var steps [mostShapes]float32
	for shape := range steps {
		steps[shape] = 1 / pace.reach(shape)
	}

	var generations [2][mostSurvivors]survivor
	before, after, best := &generations[0], &generations[1], 0
	for k := range d.symbols {
		samples, least, decisions := d.symbols[k].samples, before[best].cost, uint32(0)
		for to := range count {
			var costs [2]float32
			var errors [2][2]complex64
			for oldest := range 2 {
				pattern, from, polarity := step(to, oldest)
				early, late := m.predict(pattern, &before[from].gains)
				errors[oldest] = [2]complex64{samples[0] - dsp.Scale(early, polarity), samples[1] - dsp.Scale(late, polarity)}
				costs[oldest] = before[from].cost - least + dsp.Power(errors[oldest][0]) + dsp.Power(errors[oldest][1])
			}
			oldest := fit.SignBit(costs[1] - costs[0])
			decisions |= uint32(oldest) << to
			pattern, from, polarity := step(to, oldest)
			after[to].cost = costs[oldest]
			for shape, gain := range before[from].gains[:m.shapes] {
				after[to].gains[shape] = dsp.Scale(gain, polarity) + dsp.Scale(m.correlate(pattern, shape, &errors[oldest]), steps[shape]) + fit.Tiny
			}
			if to == 0 || after[to].cost < after[best].cost {
				best = to
			}
		}
		d.decisions[k] = decisions
		before, after = after, before
	}

	turned := 0
	for k := len(d.symbols) - 1; k >= 0; k-- {
		pattern, from, polarity := step(best, int(d.decisions[k]>>best&1))
		d.symbols[k].pattern, best = pattern^turned, from
		if polarity < 0 {
			turned ^= all
		}
	}
}

// reverseTime turns the symbols end for end.
func (d *Demodulator) reverseTime() {
	slices.Reverse(d.symbols)
	for k := range d.symbols {
		s := &d.symbols[k]
		s.samples[0], s.samples[1] = s.samples[1], s.samples[0]
		s.pattern = int(bits.Reverse8(uint8(s.pattern)) >> (7 - 2*d.model.reach))
	}
}
