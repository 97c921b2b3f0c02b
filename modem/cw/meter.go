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
)

// A meter turns ticks into evidence. It scales the noise to one, and holds a
// strong signal down to a ceiling.
type meter struct {
	noise  *noiseGauge
	recent dsp.History[complex64] // centred on the tick last weighed

	ceiling   float32 // power
	peakTicks int
}

func newMeter(noise *noiseGauge, dotTicks float64) *meter {
	m := &meter{noise: noise, recent: dsp.NewHistory[complex64](2*meterLeadTicks + 1)}
	m.suit(dotTicks)
	return m
}

// suit sets the gain control for a sender's speed.
func (m *meter) suit(dotTicks float64) {
	m.ceiling = float32(max(mostDotSNR/dotTicks, leastCeiling))
	m.peakTicks = min(int(peakDots*dotTicks), meterLeadTicks)
}

// weigh takes a tick and returns the evidence of the one meterLeadTicks before.
func (m *meter) weigh(latest complex64) evidence {
	m.recent.Push(latest)
	noise := m.noise.measure(latest)

	var peak float32
	for _, near := range m.recent.Values()[meterLeadTicks-m.peakTicks : meterLeadTicks+m.peakTicks+1] {
		if power := dsp.Power(near); power > peak {
			peak = power
		}
	}
	tick := m.recent.Ago(meterLeadTicks)
	gain := 1 / sqrt(max(noise, (peak-noise)/m.ceiling))
	return evidence{
		ticks: 1,
		sum:   dsp.Scale(tick, gain),
		envelope: envelope{
			aligned: gain * real(dsp.MulConj(tick, m.phaseAround())),
			bare:    gain * sqrt(max(0, dsp.Power(tick)-noise)),
		},
		power: dsp.Power(tick)/noise - m.noise.channelShare,
	}
}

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
