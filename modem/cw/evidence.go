package cw

import "markspace/internal/dsp"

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
func (e *evidence) energy() float32 {
	squared := dsp.Power(e.sum)
	if aligned := e.envelope.aligned * e.envelope.aligned; aligned > squared {
		squared = aligned
	}
	if bare := e.envelope.bare * e.envelope.bare; bare > squared {
		squared = bare
	}
	return squared / e.ticks
}

// fitAt is the log likelihood ratio of a mark of the given amplitude against noise.
func (e *evidence) fitAt(amplitude float32) float32 {
	if e.ticks == 0 {
		return 0
	}
	amplitude *= e.ticks / e.unit
	return amplitude * (2*dsp.Sqrt(e.energy()*e.ticks) - amplitude*e.ticks)
}

// A measurement is a mark's evidence in the units of the audio.
type measurement struct {
	energy    float32
	amplitude float32
	variance  float32 // that noise gives the amplitude
}

func (e *evidence) measure() measurement {
	perTick := 1 / e.ticks
	energy, unit := e.energy(), e.unit*perTick
	return measurement{energy, unit * dsp.Sqrt(energy*perTick), unit * unit * perTick / 2}
}

// phaseVariance is the variance that noise gives the mark's phase.
func (m measurement) phaseVariance() float32 { return 1 / (1 + 2*m.energy) }
