package psk31

import "markspace/internal/dsp"

// A fadingModel says how fast the radio path changes the carrier.
type fadingModel struct {
	memory    float32 // the share of the past that is kept at each symbol
	stiffness float32 // how strongly the carrier's slope is held to zero
}

// fadingModels go from a calm path to fast fading. They remember 14, 4 and 2.5
// symbols, for Doppler spreads of about 0.1, 0.5 and 1 Hz.
var fadingModels = [...]fadingModel{
	{0.93, 300},
	{0.73, 1},
	{0.6, 0.5},
}

// A channelEstimate is a straight line, fitted by least squares to the amplitude and
// phase of recent symbols. The slope carries it through a deep fade, where the
// phase swings round just as in a reversal. Its sign is that of the last symbol.
type channelEstimate struct {
	// The samples with their symbols' signs undone, times age to the power 0 and 1.
	sum0, sum1 complex64
	// The energy of the waveform, times age to the power 0, 1 and 2.
	energy0, energy1, energy2 float32
}

// predict returns the fit one symbol later.
func (c channelEstimate) predict(model fadingModel) channelEstimate {
	return channelEstimate{
		sum0:    dsp.Scale(c.sum0, model.memory),
		sum1:    dsp.Scale(c.sum1+c.sum0, model.memory),
		energy0: model.memory * c.energy0,
		energy1: model.memory * (c.energy1 + c.energy0),
		energy2: model.memory * (c.energy2 + 2*c.energy1 + c.energy0),
	}
}

// update returns the fit with a new symbol, whose sign beside the last is given
// and whose pulse overlaps the last by the given share.
func (c channelEstimate) update(sample complex64, sign, overlap float32) channelEstimate {
	c.sum0 = dsp.Scale(c.sum0, sign) + sample
	c.sum1 = dsp.Scale(c.sum1, sign)
	c.energy0 += 1 + 2*sign*overlap
	return c
}

// line solves the normal equations: the carrier now, and its change with age.
func (c channelEstimate) line(model fadingModel) (now, slope complex64) {
	energy2 := c.energy2 + model.stiffness
	scale := 1 / (c.energy0*energy2 - c.energy1*c.energy1 + tinyPower)
	now = dsp.Scale(c.sum0, energy2*scale) - dsp.Scale(c.sum1, c.energy1*scale)
	slope = dsp.Scale(c.sum1, c.energy0*scale) - dsp.Scale(c.sum0, c.energy1*scale)
	return now, slope
}

// explained is how much of the samples' energy the line accounts for.
func (c channelEstimate) explained(model fadingModel) float32 {
	now, slope := c.line(model)
	return real(dsp.MulConj(now, c.sum0) + dsp.MulConj(slope, c.sum1))
}
