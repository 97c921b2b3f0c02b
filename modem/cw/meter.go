package cw

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

const (
	// meterLeadTicks is how far the meter listens ahead.
	meterLeadTicks = 64

	// Noise is measured on the change over changeTicks, in which a mark and a
	// gap both cancel. A low quantile then leaves out the edges as well.
	changeTicks   = 3
	noiseTicks    = 384
	noiseQuantile = 0.4
	renewalTicks  = 32

	// No real signal matches the model to better than mostSNR in one tick.
	// Trusting it further would let chirp, clicks and echoes outvote the timing.
	mostSNR   = 8
	peakTicks = 20 // on each side

	// faint stands in for the noise of digital silence.
	faint = 1e-18
)

// Evidence is what a stretch of ticks says about a mark. Each tick counts in
// inverse proportion to its noise.
type evidence struct {
	weight   float64
	sum      complex128 // of the ticks, with their phase
	envelope float64    // of their magnitudes, less the noise
}

func (e *evidence) add(more evidence) {
	e.weight += more.weight
	e.sum += more.sum
	e.envelope += more.envelope
}

// amplitude is that of the mark, if the stretch is one. The sum with phase is
// the keener; the envelope takes over when a strong signal chirps or flutters.
func (e *evidence) amplitude() float64 {
	coherent := math.Sqrt(real(e.sum)*real(e.sum) + imag(e.sum)*imag(e.sum))
	return max(coherent, e.envelope) / e.weight
}

// A meter measures the noise, and turns ticks into evidence.
type meter struct {
	noisePerChange float32 // noise for each unit of the changes' quantile

	recent  dsp.History[complex64]
	changes dsp.History[float32] // powers
	sorted  [noiseTicks]float32
	filled  int // changes that count, up to noiseTicks
	ticks   int // since the last renewal

	noise float32 // the power that a tick would hold without the channel filter
	peak  float32 // the greatest power near the tick last weighed
}

// newMeter makes a meter for ticks that have passed a filter with these taps,
// and begin after lag empty ones.
func newMeter(taps []float32, lag int) *meter {
	var changeGain float32 // of white noise, through the filter and the difference
	for i, tap := range taps {
		changeGain += 2 * tap * tap
		if i >= changeTicks {
			changeGain -= 2 * tap * taps[i-changeTicks]
		}
	}
	return &meter{
		// The power of noise is exponentially distributed.
		noisePerChange: 1 / (changeGain * float32(-math.Log(1-noiseQuantile))),
		recent:         dsp.NewHistory[complex64](meterLeadTicks + peakTicks + 1),
		changes:        dsp.NewHistory[float32](noiseTicks),
		filled:         -lag,
		noise:          faint,
	}
}

// weigh takes a tick and returns the evidence of the one meterLeadTicks before.
func (m *meter) weigh(latest complex64) evidence {
	m.recent.Push(latest)
	m.measureNoise()

	m.peak = 0
	for _, near := range m.recent.Values()[:2*peakTicks+1] {
		if power := dsp.Power(near); power > m.peak {
			m.peak = power
		}
	}
	tick := m.recent.Ago(meterLeadTicks)
	weight := 1 / float64(max(m.noise, m.peak/mostSNR))
	return evidence{
		weight:   weight,
		sum:      complex128(tick) * complex(weight, 0),
		envelope: math.Sqrt(float64(max(0, dsp.Power(tick)-m.noise))) * weight,
	}
}

func (m *meter) measureNoise() {
	m.changes.Push(dsp.Power(m.recent.Ago(0) - m.recent.Ago(changeTicks)))
	m.filled = min(m.filled+1, noiseTicks)
	if m.ticks = (m.ticks + 1) % renewalTicks; m.ticks != 0 || m.filled <= 0 {
		return
	}
	sorted := append(m.sorted[:0], m.changes.Values()[noiseTicks-m.filled:]...)
	slices.Sort(sorted)
	m.noise = sorted[int(noiseQuantile*float64(m.filled))]*m.noisePerChange + faint
}

// steepness tells how fast the envelope changes just after the tick that was
// weighed last, or so many ticks later.
func (m *meter) steepness(later int) float32 {
	return float32(math.Abs(float64(dsp.Abs(m.recent.Ago(meterLeadTicks-later-1)) - dsp.Abs(m.recent.Ago(meterLeadTicks-later)))))
}
