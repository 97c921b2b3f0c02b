package cw

import (
	"math"

	"markspace/internal/dsp"
)

// Evidence is what a stretch of ticks says about a mark: sums over those ticks,
// in units of the noise.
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
// the keener; the envelope takes over when the signal chirps, drifts or flutters.
func (e evidence) energy() float64 {
	squared := dsp.Power(e.sum)
	if tolerant := e.envelope * e.envelope; tolerant > squared {
		squared = tolerant
	}
	return float64(squared / e.ticks)
}

// amplitude returns that of the mark, and the variance that noise gives it.
func (e evidence) amplitude() (amplitude, blur float64) {
	return math.Sqrt(e.energy() / float64(e.ticks)), 1 / (2 * float64(e.ticks))
}

// phaseBlur is the variance that noise gives the mark's phase.
func (e evidence) phaseBlur() float64 { return 1 / (1 + 2*e.energy()) }
