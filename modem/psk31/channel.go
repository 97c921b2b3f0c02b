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
// phase swings round just as in a reversal. Its phase is that of the last symbol.
type channelEstimate struct {
	// The samples with their symbols' shifts undone, times age to the power 0 and 1.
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

// update returns the fit with a new symbol, whose phase beside the last is given
// and whose pulse overlaps the last by the given share.
func (c channelEstimate) update(sample, turn complex64, overlap float32) channelEstimate {
	c.sum0 = dsp.Mul(c.sum0, turn) + sample
	c.sum1 = dsp.Mul(c.sum1, turn)
	c.energy0 += addedEnergy(turn, overlap)
	return c
}

func addedEnergy(turn complex64, overlap float32) float32 { return 1 + 2*real(turn)*overlap }

// carrier solves the normal equations for where the line is now.
func (c channelEstimate) carrier(model fadingModel) complex64 {
	energy2 := c.energy2 + model.stiffness
	scale := 1 / (c.energy0*energy2 - c.energy1*c.energy1 + tinyPower)
	return dsp.Scale(c.sum0, energy2*scale) - dsp.Scale(c.sum1, c.energy1*scale)
}

// A survivor is what one path knows of the carrier. The line accounts for
//
//	(energy2 |sum0|² - 2 energy1 Re(sum0 sum1*) + energy0 |sum1|²) / (energy0 energy2 - energy1²)
//
// of the samples' energy. Most of that is the same for every branch that leaves
// the survivor, and is worked out once.
type survivor struct {
	channel channelEstimate // predicted for the next symbol

	numerator, determinant, explained float32
	energy2, slopePower               float32
	carrier                           complex64 // times the determinant
}

func (s *survivor) set(c channelEstimate, model fadingModel) {
	s.channel, s.energy2, s.slopePower = c, c.energy2+model.stiffness, dsp.Power(c.sum1)
	s.carrier = dsp.Scale(c.sum0, s.energy2) - dsp.Scale(c.sum1, c.energy1)
	s.numerator = real(dsp.MulConj(s.carrier-dsp.Scale(c.sum1, c.energy1), c.sum0)) + c.energy0*s.slopePower
	s.determinant = c.energy0*s.energy2 - c.energy1*c.energy1 + tinyPower
	s.explained = s.numerator / s.determinant
}

// gain is how much more the line accounts for after a symbol. It takes the
// sample's power, its match with the carrier once shifted, and the symbol's energy.
func (s *survivor) gain(power, match, energy float32) float32 {
	return (s.numerator+s.energy2*power+2*match+energy*s.slopePower)/(s.determinant+energy*s.energy2) - s.explained
}
