package cw

import (
	"math"

	"markspace/internal/dsp"
)

// Evidence is what a stretch of ticks says about a mark: sums over those ticks,
// in units of what a gap may hold.
type evidence struct {
	ticks    float32   // less those that static hid
	sum      complex64 // with the phase
	envelope envelope  // without it
	unit     float32   // the amplitude of that unit in the audio
	power    float32   // before the gain control, for reports
	raw      rawLevel
}

// A rawLevel is a sum over ticks in the units of the audio, and with the noise.
type rawLevel struct {
	power   float32
	aligned float32 // the amplitude along the phase of the neighbouring ticks
}

func (l *rawLevel) add(more rawLevel) {
	l.power += more.power
	l.aligned += more.aligned
}

// An envelope is the signal's magnitude less the noise, found in two ways.
type envelope struct {
	aligned float32 // along the phase of the neighbouring ticks: for a weak signal that drifts or fades
	bare    float32 // with no phase at all: for a strong one that chirps or flutters
}

func (e *evidence) add(more *evidence) {
	e.ticks += more.ticks
	e.sum += more.sum
	e.envelope.aligned += more.envelope.aligned
	e.envelope.bare += more.envelope.bare
	e.unit += more.unit
	e.power += more.power
	e.raw.add(more.raw)
}

// energy is that of the mark, if the stretch is one. The sum with the phase is
// the keenest, and the envelope takes over when the phase does not hold.
func (e *evidence) energy() float64 {
	squared := dsp.Power(e.sum)
	if aligned := e.envelope.aligned * e.envelope.aligned; aligned > squared {
		squared = aligned
	}
	if bare := e.envelope.bare * e.envelope.bare; bare > squared {
		squared = bare
	}
	return float64(squared / e.ticks)
}

// fitAt is the log likelihood ratio of a mark of the given amplitude against noise.
func (e *evidence) fitAt(amplitude float64) float64 {
	if e.ticks == 0 {
		return 0
	}
	ticks := float64(e.ticks)
	amplitude *= ticks / float64(e.unit)
	return amplitude * (2*math.Sqrt(e.energy()*ticks) - amplitude*ticks)
}

// amplitude returns that of the mark in the audio, and the variance that noise gives it.
func (e *evidence) amplitude() (amplitude, variance float64) {
	ticks := float64(e.ticks)
	unit := float64(e.unit) / ticks
	return unit * math.Sqrt(e.energy()/ticks), unit * unit / (2 * ticks)
}

// phaseVariance is the variance that noise gives the mark's phase.
func (e *evidence) phaseVariance() float64 { return 1 / (1 + 2*e.energy()) }
