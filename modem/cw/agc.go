package cw

import (
	"slices"

	"markspace/internal/dsp"
)

const (
	// agcLeadTicks is how far the gain control listens ahead: a dot of 5 wpm.
	agcLeadTicks = 64

	// No real signal matches the model to better than this, 18 dB, over a dot.
	// To trust it further would let fading, chirp and clicks outvote the timing.
	mostDotSNR = 60
	// leastCeiling, the same for one tick, still lets a fast sender be heard
	// after a slow one.
	leastCeiling = 2
	// peakDots is how far a mark holds the gain down on each side: past the
	// middle of a gap within a letter. At 1.2, quick fading caused twice the errors.
	peakDots = 0.7
	// After a mark the gain returns by echoDecay in each tick. That is 100 dB a
	// second, as the echo dies in a bare room.
	echoDecay = 0.912
	// echoShare of a mark's power, 13 dB down, is taken for its echo and removed.
	// More would deepen the gaps of fast Morse in a room, but also the nulls of fading.
	echoShare = 0.05
	// A mark is remembered for hangBlocks of blockTicks, which is 2.3 s: the
	// gap between words at 5 wpm, and a little more.
	blockTicks = 16
	hangBlocks = 36
	// Noise that a radio has lifted is never taken to leave a mark less than
	// leastLiftedSNR in a tick, as chirp and echoes can pass for it.
	leastLiftedSNR = 3
	// residue is the share of a signal's power, 30 dB down, that codecs, rooms
	// and keying leave around it even where nothing else can be measured.
	residue = 1e-3

	// phaseTicks is how far on each side the phase holds on almost any path.
	phaseTicks = 32
	// Static that is crash times the usual noise is more than chance.
	crash = 3
	// staticSlack allows for a measure of so few ticks being low.
	staticSlack = 2
	// staticLagTicks is how long it takes to know the static in a tick.
	staticLagTicks = 4
	// leastWeight keeps the evidence of a tick from vanishing altogether.
	leastWeight = 1e-3
)

// An agc turns ticks into evidence, in units of what a gap may hold. For a weak
// signal that is the noise. A strong one is judged against its own level too,
// which holds it down to a ceiling. A tick in a static crash counts for less,
// which leaves it to the timing to say what the crash hid.
type agc struct {
	noise  *noiseEstimator
	recent dsp.History[complex64] // centred on the tick last weighed
	levels dsp.History[float32]   // their amplitudes
	static dsp.History[float32]   // staticLagTicks behind

	side  movingSum[complex64] // of the ticks that give the phase on one side
	sides dsp.History[complex64]

	dotTicks   float64
	fastestDot float64
	ceiling    float32 // power
	peakTicks  int
	echo       float32 // the power of the nearest mark, dying away after it

	blockPeaks dsp.History[float32]
	blockPeak  float32 // of the block under way
	ticks      int     // in that block
	hang       float32 // the greatest of them all
}

func newAGC(noise *noiseEstimator, dotTicks float64) *agc {
	const kept = 2*agcLeadTicks + 1
	a := &agc{
		noise:      noise,
		dotTicks:   dotTicks,
		fastestDot: dotTicks,
		recent:     dsp.NewHistory[complex64](kept),
		levels:     dsp.NewHistory[float32](kept),
		static:     dsp.NewHistory[float32](kept),
		side:       newMovingSum[complex64](phaseTicks - changeTicks),
		sides:      dsp.NewHistory[complex64](phaseTicks + changeTicks + 1),
		blockPeaks: dsp.NewHistory[float32](hangBlocks),
	}
	a.adoptSpeed()
	return a
}

// setSpeed takes effect in the next gap. A step in the gain would cut a mark in two.
func (a *agc) setSpeed(dotTicks float64) { a.dotTicks, a.fastestDot = dotTicks, dotTicks }

// allowSpeed gives weight enough to dots as short as this, until the speed is next set.
func (a *agc) allowSpeed(dotTicks float64) { a.fastestDot = min(a.dotTicks, dotTicks) }

func (a *agc) adoptSpeed() {
	a.ceiling = float32(max(mostDotSNR/a.fastestDot, leastCeiling))
	a.peakTicks = min(int(peakDots*a.dotTicks), agcLeadTicks-staticLagTicks)
}

// weigh takes a tick, the static around it and the tuning, which looks further
// ahead. It returns the evidence of the tick agcLeadTicks before.
func (a *agc) weigh(latest complex64, static float32, tuned *tuning) evidence {
	a.recent.Push(latest)
	a.levels.Push(dsp.Abs(latest))
	noise := a.noise.update(latest)
	// Neighbours can fill the guard bands and keying can pass for noise, but only static does both.
	a.static.Push(min(static, staticSlack*a.noise.impulse()))
	if inGap := 4*dsp.Power(a.weighed()) < a.echo; inGap { // under half the marks' amplitude
		a.adoptSpeed()
	}
	floor := a.floor(noise, tuned)

	weight := float32(1)
	if static := a.static.Ago(agcLeadTicks - staticLagTicks); static > crash*floor {
		weight, noise = max(floor/static, leastWeight), static
	}
	tick, gain := a.weighed(), weight/dsp.Sqrt(floor)
	aligned := real(dsp.MulConj(tick, a.phaseAround()))
	if leftover := echoShare*a.echo - noise; leftover > 0 { // spectral subtraction
		gain *= dsp.Sqrt(max(0, 1-leftover/(dsp.Power(tick)+faint)))
	}
	return evidence{
		ticks: weight,
		sum:   dsp.Scale(tick, gain),
		envelope: envelope{
			aligned: gain * aligned,
			bare:    gain * dsp.Sqrt(max(0, dsp.Power(tick)-noise)),
		},
		unit:  weight * dsp.Sqrt(floor),
		power: weight * (dsp.Power(tick)/noise - a.noise.channelShare),
		raw:   rawLevel{weight * dsp.Power(tick), weight * aligned},
	}
}

// floor is the power that a gap may hold at the tick being weighed. Whatever
// is heard with the key up counts, but never so far as to bury the marks.
func (a *agc) floor(noise float32, tuned *tuning) float32 {
	nearest := a.peak(noise) - noise
	a.echo = max(nearest, echoDecay*a.echo, faint)
	signal := max(a.hold(nearest), tuned.peakPower)
	if tuned.isCarrier && a.noise.isUnbroken(tuned.steadyPower) {
		return max(noise, backwaveGain*tuned.steadyPower) // there are no marks
	}
	backwave := min(backwaveGain*max(a.noise.backwave(), tuned.steadyPower), signal/a.ceiling)
	lifted := min(a.noise.lifted(), signal/min(a.ceiling, leastLiftedSNR))
	return max(noise, lifted, backwave, max(a.echo, residue*tuned.peakPower)/a.ceiling)
}

// hold takes a power, and returns the greatest of the last hangBlocks.
func (a *agc) hold(power float32) float32 {
	a.blockPeak = max(a.blockPeak, power)
	if a.ticks = (a.ticks + 1) % blockTicks; a.ticks == 0 {
		a.blockPeaks.Push(a.blockPeak)
		a.blockPeak, a.hang = 0, slices.Max(a.blockPeaks.Values())
	}
	return max(a.hang, a.blockPeak)
}

// peak is the greatest power near the tick being weighed that static does not explain.
func (a *agc) peak(noise float32) (peak float32) {
	first, count := agcLeadTicks-a.peakTicks, 2*a.peakTicks+1
	static := a.static.Values()[first+staticLagTicks:][:count]
	for i, level := range a.levels.Values()[first:][:count] {
		power := level * level
		if static[i] > crash*noise {
			power -= crash * static[i]
		}
		if power > peak {
			peak = power
		}
	}
	return peak
}

// weighed is the tick last weighed.
func (a *agc) weighed() complex64 { return a.recent.Ago(agcLeadTicks) }

// level is its amplitude.
func (a *agc) level() float32 { return a.levels.Ago(agcLeadTicks) }

// edge is how far the amplitude changes across it.
func (a *agc) edge() float32 {
	const reach = 2 // ticks on each side, over which the channel's filter spreads a step
	return dsp.Fabs(a.levels.Ago(agcLeadTicks-reach) - a.levels.Ago(agcLeadTicks+reach))
}

// phaseAround is the phase of the ticks on both sides of the one being weighed.
// It leaves out the nearest, which share that one's noise.
func (a *agc) phaseAround() complex64 {
	ahead := a.side.push(a.recent.Ago(agcLeadTicks - phaseTicks))
	sum := ahead + a.sides.Push(ahead) // what was ahead then is behind now
	return dsp.Scale(sum, 1/(dsp.Abs(sum)+faint))
}

// nextEdge looks at count ticks, from the one last weighed on, and returns the
// index of that after which the envelope changes most.
func (a *agc) nextEdge(count int) (index int) {
	ahead := a.levels.Values()[agcLeadTicks:]
	var steepest float32
	for i := range count {
		change := ahead[i+1] - ahead[i]
		if change*change > steepest {
			steepest, index = change*change, i
		}
	}
	return index
}
