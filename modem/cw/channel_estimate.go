package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// Fading is how fast the amplitude's variance grows in a tick, beside its
	// square. It is learnt between these bounds.
	leastFading = 0.00003
	firstFading = 0.0004
	mostFading  = 0.003
	fadingGain  = 0.1
	// outlierCost is the cost of a mark that the filter did not foresee: one in 400.
	outlierCost = 6
	// Even that is no less than leastShare of the last, and falls short of it
	// only by noise. Or else echoes and lifted noise would pass for marks.
	// From 0.55 to 0.7 copy is the same.
	leastShare = 0.55
	// Coming out of a fade, a mark can be mostRise times the last. Each further
	// neper costs riseCost, so that twice as much costs more than a new sender
	// does, and a faint sound is not joined to a loud first mark.
	mostRise = 3
	riseCost = 40

	// Most transmitters keep their phase from mark to mark, but not all, and
	// not over every path. So its variance, in square radians, is learnt.
	firstPhaseNoise = 1
	leastPhaseNoise = 0.05
	phaseNoiseGain  = 0.05
	// phaseMemory is the share of the phase reference that outlives a mark.
	phaseMemory = 0.4
)

// A channelEstimate is what a path knows of its signal, fading and phase.
// The zero value knows nothing.
type channelEstimate struct {
	amplitude, variance float64 // a Kalman filter
	fading              float64

	reference  complex64 // a fading sum of the marks
	phaseNoise float64
}

// predict is what is still known so many ticks later.
func (c channelEstimate) predict(ticks int64) channelEstimate {
	c.variance += c.amplitude * c.amplitude * c.fading * float64(ticks)
	return c
}

// forgetPhase follows a pause, in which the least error in the pitch has turned it anywhere.
func (c *channelEstimate) forgetPhase() { c.reference, c.phaseNoise = 0, firstPhaseNoise }

// unforeseen is the log likelihood ratio against noise of a mark of this energy,
// less the price of not knowing its phase.
func unforeseen(energy float64) float64 { return energy - math.Log(1+4*math.Pi*energy)/2 }

// fit returns the log likelihood ratio against noise of a further mark. That is
// at most about the mark's energy.
func (c *channelEstimate) fit(mark *evidence) float64 {
	amplitude, noise := mark.amplitude()
	spread := c.variance + noise
	miss := amplitude - c.amplitude
	expected := c.phaseFit(mark) - (miss*miss/spread+math.Log(spread/noise))/2
	if expected > -outlierCost {
		return unforeseen(mark.energy()) + expected
	}
	dropout := max(0, leastShare*c.amplitude-amplitude)
	outlier := outlierCost + dropout*dropout/(2*noise)
	if rise := amplitude / (mostRise * (c.amplitude + math.Sqrt(spread))); rise > 1 {
		outlier += riseCost * math.Log(rise)
	}
	return unforeseen(mark.energy()) + max(expected, -outlier)
}

// phaseFit is the log of a von Mises density over the uniform one.
func (c *channelEstimate) phaseFit(mark *evidence) float64 {
	concentration := 1 / (c.phaseNoise + mark.phaseVariance())
	logBesselI0 := math.Sqrt(concentration*concentration+4) - 2 // near enough
	return concentration*c.agreement(mark) - logBesselI0
}

// agreement is the cosine of the angle between the mark and the reference.
func (c *channelEstimate) agreement(mark *evidence) float64 {
	product := dsp.MulConj(mark.sum, c.reference)
	return float64(real(product) / (dsp.Abs(product) + faint))
}

// update takes in a mark.
func (c *channelEstimate) update(mark *evidence) {
	amplitude, noise := mark.amplitude()
	if c.amplitude == 0 {
		*c = channelEstimate{amplitude: amplitude, variance: noise, fading: firstFading, reference: mark.sum, phaseNoise: firstPhaseNoise}
		return
	}

	miss, spread := amplitude-c.amplitude, c.variance+noise
	gain, misfit := c.variance/spread, miss*miss/spread // misfit averages one if fading is right
	c.fading = min(max(c.fading*(1+fadingGain*gain*(min(misfit, outlierCost)-1)), leastFading), mostFading)
	if misfit/2 > outlierCost {
		gain = 1
	}
	c.amplitude, c.variance = c.amplitude+gain*miss, gain*noise

	squaredAngle := 2 * (1 - c.agreement(mark))
	c.phaseNoise = max(c.phaseNoise+phaseNoiseGain*(squaredAngle-mark.phaseVariance()-c.phaseNoise), leastPhaseNoise)
	c.reference = dsp.Scale(c.reference, phaseMemory) + mark.sum
}
