package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// meterLeadTicks is how far the meter listens ahead.
	meterLeadTicks = 64

	// No real signal matches the model to better than this over a dot. To
	// trust it further would let fading, chirp and clicks outvote the timing.
	mostDotSNR = 60
	// leastCeiling, the same for one tick, still lets a fast sender be heard
	// after a slow one.
	leastCeiling = 2
	// peakDots is how far a mark holds the gain down on each side.
	peakDots = 1.2
	// phaseTicks is how far on each side the phase holds on almost any path.
	phaseTicks = 32
	// Static that is crash times the usual noise is more than chance.
	crash = 3
	// gaugeSlack allows for a measure of so few ticks being low.
	gaugeSlack = 2
	// staticLagTicks is how long it takes to know the static in a tick.
	staticLagTicks = 4
	// leastWeight keeps the evidence of a tick from vanishing altogether.
	leastWeight = 1e-3
)

// A meter turns ticks into evidence. It scales the noise to one, and holds a
// strong signal down to a ceiling. A tick in a static crash counts for less,
// which leaves it to the timing to say what the crash hid.
type meter struct {
	noise  *noiseGauge
	recent dsp.History[complex64] // centred on the tick last weighed
	static dsp.History[float32]   // staticLagTicks behind

	ceiling   float32 // power
	peakTicks int
}

func newMeter(noise *noiseGauge, dotTicks float64) *meter {
	const kept = 2*meterLeadTicks + 1
	m := &meter{noise: noise, recent: dsp.NewHistory[complex64](kept), static: dsp.NewHistory[float32](kept)}
	m.suit(dotTicks)
	return m
}

// suit sets the gain control for a sender's speed.
func (m *meter) suit(dotTicks float64) {
	m.ceiling = float32(max(mostDotSNR/dotTicks, leastCeiling))
	m.peakTicks = min(int(peakDots*dotTicks), meterLeadTicks-staticLagTicks)
}

// weigh takes a tick and the static around it, and returns the evidence of the
// one meterLeadTicks before.
func (m *meter) weigh(latest complex64, static float32) evidence {
	m.recent.Push(latest)
	noise := m.noise.measure(latest)
	// Neighbours can fill the side bands and keying can fool the gauge, but only static does both.
	m.static.Push(min(static, gaugeSlack*m.noise.around()))
	floor := max(noise, (m.peak(noise)-noise)/m.ceiling)

	weight := float32(1)
	if static := m.static.Ago(meterLeadTicks - staticLagTicks); static > crash*floor {
		weight, noise = max(floor/static, leastWeight), static
	}
	tick, gain := m.weighed(), weight/sqrt(floor)
	return evidence{
		ticks: weight,
		sum:   dsp.Scale(tick, gain),
		envelope: envelope{
			aligned: gain * real(dsp.MulConj(tick, m.phaseAround())),
			bare:    gain * sqrt(max(0, dsp.Power(tick)-noise)),
		},
		power: weight * (dsp.Power(tick)/noise - m.noise.channelShare),
		raw:   weight * dsp.Power(tick),
	}
}

// peak is the greatest power near the tick being weighed that static does not explain.
func (m *meter) peak(noise float32) (peak float32) {
	for age := meterLeadTicks - m.peakTicks; age <= meterLeadTicks+m.peakTicks; age++ {
		power := dsp.Power(m.recent.Ago(age))
		if static := m.static.Ago(age - staticLagTicks); static > crash*noise {
			power -= crash * static
		}
		if power > peak {
			peak = power
		}
	}
	return peak
}

// weighed is the tick last weighed.
func (m *meter) weighed() complex64 { return m.recent.Ago(meterLeadTicks) }

// phaseAround is the phase of the ticks on both sides of the one being weighed.
// It leaves out the nearest, which share that one's noise.
func (m *meter) phaseAround() complex64 {
	var sum complex64
	for distance := changeTicks + 1; distance <= phaseTicks; distance++ {
		sum += m.recent.Ago(meterLeadTicks-distance) + m.recent.Ago(meterLeadTicks+distance)
	}
	return dsp.Scale(sum, 1/(dsp.Abs(sum)+faint))
}

// nextEdge looks at count ticks, from the one last weighed on, and returns the
// index of that after which the envelope changes most.
func (m *meter) nextEdge(count int) (index int) {
	ahead := m.recent.Values()[meterLeadTicks:]
	var steepest float32
	for i := range count {
		change := dsp.Abs(ahead[i+1]) - dsp.Abs(ahead[i])
		if change*change > steepest {
			steepest, index = change*change, i
		}
	}
	return index
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
