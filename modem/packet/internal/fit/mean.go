package fit

import "markspace/internal/dsp"

// Tiny stands in for a power of zero, far below the faintest audio. It keeps
// divisions safe, and decaying sums clear of the slow denormal numbers.
const Tiny = 1e-18

// A Mean is a weighted sum on its way to being an average.
type Mean struct {
	Sum    complex64
	Weight float32
}

// Real is a Mean of one real value.
func Real(value float32) Mean { return Mean{complex(value, 0), 1} }

// Add takes in another Mean.
func (m *Mean) Add(other Mean) { m.Sum, m.Weight = m.Sum+other.Sum, m.Weight+other.Weight }

// Value is the average.
func (m Mean) Value() complex64 { return dsp.Scale(m.Sum, 1/(m.Weight+Tiny)) }

// Smooth spreads each Mean over its neighbours, with a weight that falls by
// a factor of e in every reach places. Running a one-pole filter forwards and
// then backwards does that without any delay.
func Smooth(means []Mean, reach float32) {
	keep := reach / (reach + 1)
	var running Mean
	blend := func(mean *Mean) {
		running.Sum = dsp.Scale(running.Sum, keep) + (dsp.Scale(mean.Sum, 1-keep) + complex(Tiny*Tiny, Tiny*Tiny))
		running.Weight = running.Weight*keep + (mean.Weight*(1-keep) + Tiny*Tiny)
		*mean = running
	}
	for i := range means {
		blend(&means[i])
	}
	// Going on past the end and coming back would leave this share.
	running = Mean{dsp.Scale(running.Sum, keep/(1+keep)), running.Weight * keep / (1 + keep)}
	for i := len(means) - 1; i >= 0; i-- {
		blend(&means[i])
	}
}
