package bpsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

const (
	mostPatterns = 4 * mostSurvivors
	// independence is the share of two samples a symbol that the channel filter leaves free.
	independence = channelWidth / 2
	// sureMetric is that of an error too unlikely to be noted.
	sureMetric = 8
	// slipMetric is that of a slip at a symbol that is a mere guess. Allowing for slips copies a quarter
	// more frames in flutter, and a tenth fewer on a steady path.
	slipMetric = 4
)

// detect finds the likeliest patterns over the estimated path, and how sure each sign is. It
// is the forward-backward algorithm (Bahl, Cocke, Jelinek and Raviv, 1974) with the
// best sequence in place of the sum of all. A state is a pattern without its oldest sign.
func (d *Demodulator) detect() {
	m, count := d.model, len(d.symbols)
	patterns := len(m.outputs)
	states := patterns / 2
	d.scores = fit.Resize(d.scores, (count+1)*states)
	var costs [mostPatterns]float32

	clear(d.scores[:states])
	for k := range d.symbols {
		m.weigh(&d.symbols[k], costs[:patterns])
		before, after := d.scores[k*states:][:states], d.scores[(k+1)*states:][:states]
		for to := range after {
			after[to] = lesser(before[to>>1]+costs[to], before[(to+states)>>1]+costs[to+states]) - before[0]
		}
	}

	var generations [2][mostPatterns / 2]float32
	onward, earlier := generations[0][:states], generations[1][:states]
	for k := count - 1; k >= 0; k-- {
		s, before := &d.symbols[k], d.scores[k*states:][:states]
		m.weigh(s, costs[:patterns])
		least, bestPattern := [2]float32{math.MaxFloat32, math.MaxFloat32}, [2]int{}
		for pattern := range patterns {
			costs[pattern] += onward[pattern&(states-1)] - onward[0]
			if total, sign := before[pattern>>1]+costs[pattern], m.sign(pattern); total < least[sign] {
				least[sign], bestPattern[sign] = total, pattern
			}
		}
		for from := range earlier {
			earlier[from] = lesser(costs[2*from], costs[2*from+1])
		}
		onward, earlier = earlier, onward
		s.pattern, s.metric = bestPattern[fit.SignBit(least[1]-least[0])], dsp.Fabs(least[1]-least[0])
	}
}

// decode turns the signs into bits, and notes the doubtful ones. Neighbours with one
// metric are wrong together or not at all, and a run of wrong signs spoils the bit at each end.
// Where the path changes fast, the estimate of its phase may also slip half a turn, which spoils one bit.
func (d *Demodulator) decode(maySlip bool) trellis.Sequence {
	const sameWithin, longestRun = 0.01, 8
	levels, events := fit.Resize(d.sequence.Levels, len(d.symbols)), fit.Resize(d.sequence.ErrorEvents, len(d.symbols))[:0]
	previous, run := &d.symbols[0], 0
	for k := range d.symbols {
		s := &d.symbols[k]
		levels[k] = byte(1 ^ d.model.sign(s.pattern) ^ d.model.sign(previous.pattern))
		if run == longestRun || dsp.Fabs(s.metric-previous.metric) > sameWithin {
			if previous.metric < sureMetric {
				events = append(events, trellis.ErrorEvent{Last: k, Flips: 1<<run | 1, Metric: previous.metric})
			}
			run = 0
		}
		if slip := slipMetric + min(previous.metric, s.metric)/2; maySlip && slip < sureMetric {
			events = append(events, trellis.ErrorEvent{Last: k, Flips: 1, Metric: slip})
		}
		previous, run = s, run+1
	}
	d.sequence = trellis.Sequence{Levels: levels, ErrorEvents: events, Stage: trellis.Final}
	return d.sequence
}

// weigh fills in minus the log-likelihood of each pattern, but for a constant.
func (m *model) weigh(s *symbol, costs []float32) {
	weight := independence / s.noise
	for pattern := range len(costs) / 2 {
		early, late := m.predict(pattern, &s.gains)
		energy := dsp.Power(early) + dsp.Power(late)
		match := 2 * real(dsp.MulConj(s.samples[0], early)+dsp.MulConj(s.samples[1], late))
		// The opposite pattern gives the opposite samples.
		costs[pattern], costs[len(costs)-1-pattern] = weight*(energy-match), weight*(energy+match)
	}
}

// lesser is min without a branch, and without its care for NaN.
func lesser(a, b float32) float32 { return (a + b - dsp.Fabs(a-b)) / 2 }
