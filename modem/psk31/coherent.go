package psk31

import (
	"math"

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

// slipCost, in symbols' worth of energy, outweighs noise, yet lets the timing
// follow a clock that is 1 % out. The sweep was flat.
const slipCost = 1

// mostLoss bounds what one symbol can cost. When a loud signal stops dead, the
// loss would otherwise be so large that later scores vanish in its rounding.
const mostLoss = 1000

// A survivor is what one path knows of the carrier.
type survivor struct {
	channel   channelEstimate // predicted for the next symbol
	explained float32         // by that estimate
}

// A coherentDetector scores a trellis with Ungerboeck's metric, which allows for
// the overlap of the pulses, and with per-survivor processing for the carrier.
type coherentDetector struct {
	trellis
	survivors dsp.History[[states]survivor] // of the last columns
	fading    fadingModel
	level     float32 // mean power of the samples
}

func newCoherentDetector() *coherentDetector {
	return &coherentDetector{trellis: newTrellis(), survivors: dsp.NewHistory[[states]survivor](ticksPerSymbol + 1), fading: fadingModels[0]}
}

// advance takes the matched filter's next output, and returns as trellis.push does.
func (d *coherentDetector) advance(sample complex64, silent bool, tracebackTicks int) []symbol {
	d.level = d.meanPower(sample)
	next := column{sample: sample, silent: silent}
	var survivors [states]survivor
	for state := range uint8(states) {
		next.paths[state], survivors[state] = d.extend(sample, state)
	}
	d.survivors.Push(survivors)
	return d.push(next, tracebackTicks)
}

// meanPower is the scale of the scores. Being a plain mean, it forgets a strong
// signal as soon as that has left the columns.
func (d *coherentDetector) meanPower(latest complex64) float32 {
	sum, columns := dsp.Power(latest), d.columns.Values()
	for i := range columns {
		sum += dsp.Power(columns[i].sample)
	}
	return sum/float32(len(columns)+1) + tinyPower
}

// extend finds the best path that ends with this sample in this state.
func (d *coherentDetector) extend(sample complex64, state uint8) (path, survivor) {
	sign, survivors := signOf(state&1 == 1), d.survivors.Values()
	best, bestChannel := noPath, channelEstimate{}
	for _, step := range steps {
		for _, stateBefore := range statesBefore(state) {
			before := &survivors[len(survivors)-step.ticks][stateBefore]
			channel := before.channel.update(sample, sign, step.overlap)
			gain := max((channel.explained(d.fading)-before.explained)/d.level, -mostLoss)
			if p := d.branch(step, stateBefore, gain-slipCost*step.slips); p.score > best.score {
				best, bestChannel = p, channel
			}
		}
	}
	bestChannel = bestChannel.predict(d.fading)
	return best, survivor{bestChannel, bestChannel.explained(d.fading)}
}

// view compares the latest sample with the one a symbol before, and tells
// whether the leading path has a symbol there.
func (d *coherentDetector) view() (level float32, decided bool) {
	product := dsp.MulConj(d.columns.Ago(0).sample, d.columns.Ago(ticksPerSymbol).sample)
	return real(product) / d.level, (d.now-d.decided)%ticksPerSymbol == 0
}
