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

// overlapAt is the same for pulses that lie so many ticks apart.
var overlapAt = [...]float32{ticksPerSymbol - 1: 0.263, ticksPerSymbol: overlap, ticksPerSymbol + 1: 0.096}

// slipCost, in symbols' worth of energy, outweighs noise, yet lets the timing
// follow a clock that is 1 % out. The sweep was flat.
const slipCost = 1

// mostLoss bounds what one symbol can cost. When a loud signal stops dead, the
// loss would otherwise be so large that later scores vanish in its rounding.
const mostLoss = 1000

// levelTicks is the time over which the scale of the scores is measured: longer than a fading model remembers.
const levelTicks = 20 * ticksPerSymbol

// survivorTicks holds the longest step.
const survivorTicks = 2 * ticksPerSymbol

// A coherentDetector scores a trellis with Ungerboeck's metric, which allows for
// the overlap of the pulses, and with per-survivor processing for the carrier.
type coherentDetector struct {
	*trellis
	survivors [survivorTicks][qpskStates]survivor // of the last columns, in a ring
	fading    fadingModel
	energies  [levelTicks / ticksPerSymbol]float32 // of the samples in each symbol's time, in a ring
	level     float32                              // their mean power
}

func newCoherentDetector(c code) *coherentDetector {
	d := &coherentDetector{trellis: newTrellis(c), fading: fadingModels[0]}
	for age := range d.survivors {
		for state := range d.survivors[age] {
			d.survivors[age][state].set(channelEstimate{}, d.fading)
		}
	}
	return d
}

// advance takes the matched filter's next output, and returns as trellis.decide does.
func (d *coherentDetector) advance(sample complex64, silent bool, tracebackTicks int) []symbol {
	paths := d.open(sample, silent)
	d.measureLevel(sample)
	for _, step := range steps {
		d.extend(paths, sample, step)
	}
	survivors := d.survivorsAgo(0)
	for state, p := range paths {
		before := &d.survivorsAgo(int(p.ticksBack))[p.stateBefore]
		channel := before.channel.update(sample, p.shift.phasor(), overlapAt[p.ticksBack])
		survivors[state].set(channel.predict(d.fading), d.fading)
	}
	return d.decide(tracebackTicks)
}

func (d *coherentDetector) survivorsAgo(age int) *[qpskStates]survivor {
	return &d.survivors[uint64(d.now-int64(age))%survivorTicks]
}

// measureLevel takes a plain mean, which forgets a strong signal as soon as that is past.
func (d *coherentDetector) measureLevel(sample complex64) {
	latest := &d.energies[d.now/ticksPerSymbol%int64(len(d.energies))]
	if d.now%ticksPerSymbol == 0 {
		*latest = 0
	}
	*latest += dsp.Power(sample)
	d.level = dsp.Sum(d.energies[:])/float32(levelTicks-ticksPerSymbol+1+d.now%ticksPerSymbol) + tinyPower
}

// extend offers the new column every branch that takes one length of step.
func (d *coherentDetector) extend(paths []path, sample complex64, step step) {
	survivors, power, scale := d.survivorsAgo(step.ticks), dsp.Power(sample), 1/d.level
	overlap, cost, lastState := overlapAt[step.ticks], slipCost*step.slips, len(paths)-1
	for stateBefore, from := range d.ago(step.ticks).paths {
		before := &survivors[stateBefore]
		match := dsp.MulConj(sample, before.carrier)
		for register := 2 * stateBefore; register < 2*stateBefore+2; register++ {
			shift := d.code[register]
			turn := shift.phasor()
			gain := scale*before.gain(power, real(dsp.MulConj(match, turn)), addedEnergy(turn, overlap)) - cost
			if !(gain > -mostLoss) {
				gain = -mostLoss
			}
			if score, to := from.score+float64(gain), &paths[register&lastState]; score > to.score {
				*to = path{score, gain, uint8(step.ticks), uint8(stateBefore), shift}
			}
		}
	}
}

// view compares the latest sample with the one a symbol before, and tells
// whether the leading path has a symbol there.
func (d *coherentDetector) view() (level float32, decided bool) {
	product := dsp.MulConj(d.ago(0).sample, d.ago(ticksPerSymbol).sample)
	return real(product) / d.level, (d.now-d.decided)%ticksPerSymbol == 0
}
