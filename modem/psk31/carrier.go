package psk31

import "markspace/internal/dsp"

// A weather says how fast the radio path changes the carrier.
type weather struct {
	memory    float32 // the share of the past that is kept at each symbol
	stiffness float32 // how strongly the carrier's slope is held to zero
}

// weathers go from a calm path to fast fading.
var weathers = [...]weather{
	{0.93, 300},
	{0.73, 1},
	{0.6, 0.5},
}

// A carrier is a straight line, fitted by least squares to the amplitude and
// phase of recent symbols. The slope carries it through a deep fade, where the
// phase swings round just as in a reversal. Its sign is that of the last symbol.
type carrier struct {
	// The samples with their symbols' signs undone, times age to the power 0 and 1.
	sum0, sum1 complex64
	// The energy of the waveform, times age to the power 0, 1 and 2.
	energy0, energy1, energy2 float32
}

// aged returns the fit one symbol later.
func (c carrier) aged(w weather) carrier {
	return carrier{
		sum0:    dsp.Scale(c.sum0, w.memory),
		sum1:    dsp.Scale(c.sum1+c.sum0, w.memory),
		energy0: w.memory * c.energy0,
		energy1: w.memory * (c.energy1 + c.energy0),
		energy2: w.memory * (c.energy2 + 2*c.energy1 + c.energy0),
	}
}

// with returns the fit with a new symbol, whose sign beside the last is given
// and whose pulse overlaps the last by the given share.
func (c carrier) with(sample complex64, sign, overlap float32) carrier {
	c.sum0 = dsp.Scale(c.sum0, sign) + sample
	c.sum1 = dsp.Scale(c.sum1, sign)
	c.energy0 += 1 + 2*sign*overlap
	return c
}

// line solves the normal equations: the carrier now, and its change with age.
func (c carrier) line(w weather) (now, slope complex64) {
	energy2 := c.energy2 + w.stiffness
	scale := 1 / (c.energy0*energy2 - c.energy1*c.energy1 + faint)
	now = dsp.Scale(c.sum0, energy2*scale) - dsp.Scale(c.sum1, c.energy1*scale)
	slope = dsp.Scale(c.sum1, c.energy0*scale) - dsp.Scale(c.sum0, c.energy1*scale)
	return now, slope
}

// explained is how much of the samples' energy the line accounts for.
func (c carrier) explained(w weather) float32 {
	now, slope := c.line(w)
	return real(dsp.MulConj(now, c.sum0) + dsp.MulConj(slope, c.sum1))
}
