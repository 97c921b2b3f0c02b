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
)

// Evidence is what a stretch of ticks says about a mark, in units of the noise.
type evidence struct {
	ticks    float32
	sum      complex64 // with the phase
	envelope float32   // without it
	power    float32   // before the gain control, for reports
}

func (e evidence) plus(more evidence) evidence {
	return evidence{e.ticks + more.ticks, e.sum + more.sum, e.envelope + more.envelope, e.power + more.power}
}

// energy is that of the mark, if the stretch is one. The sum with the phase is
// the keener; the envelope takes over when a strong signal chirps or flutters.
func (e evidence) energy() float64 {
	coherent, incoherent := dsp.Power(e.sum), e.envelope*e.envelope
	if incoherent > coherent {
		return float64(incoherent / e.ticks)
	}
	return float64(coherent / e.ticks)
}

// amplitude returns that of the mark, and the variance that noise gives it.
func (e evidence) amplitude() (amplitude, blur float64) {
	return math.Sqrt(e.energy() / float64(e.ticks)), 1 / (2 * float64(e.ticks))
}

// phaseBlur is the variance that noise gives the mark's phase.
func (e evidence) phaseBlur() float64 { return 1 / (1 + 2*e.energy()) }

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
		ticks:    1,
		sum:      dsp.Scale(tick, gain),
		envelope: gain * sqrt(max(0, dsp.Power(tick)-noise)),
		power:    dsp.Power(tick)/noise - m.noise.channelShare,
	}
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
