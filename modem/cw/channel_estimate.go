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
	amplitude, variance float32 // a Kalman filter
	fading              float32

	reference  complex64 // a fading sum of the marks
	phaseNoise float32
}

// predict leaves what is still known so many ticks later.
func (c *channelEstimate) predict(ticks int64) {
	c.variance += c.amplitude * c.amplitude * c.fading * float32(ticks)
}

// least is the amplitude under which the next mark can be neither foreseen nor an outlier.
func (c *channelEstimate) least() float32 {
	const deviations = 2
	return max(0, min(leastShare*c.amplitude, c.amplitude-deviations*dsp.Sqrt(c.variance)))
}

// forgetPhase follows a pause, in which the least error in the pitch has turned it anywhere.
func (c *channelEstimate) forgetPhase() { c.reference, c.phaseNoise = 0, firstPhaseNoise }

// unforeseen is the log likelihood ratio against noise of a mark of this energy,
// less the price of not knowing its phase.
func unforeseen(energy float32) float32 { return energy - dsp.Log(1+4*math.Pi*energy)/2 }

// fit returns the log likelihood ratio against noise of a further mark. That is
// at most about the mark's energy.
func (c *channelEstimate) fit(heard *evidence) float32 {
	if c.amplitude == 0 {
		return unforeseen(heard.energy()) - outlierCost
	}
	mark := heard.measure()
	spread := c.variance + mark.variance
	miss := mark.amplitude - c.amplitude
	expected := c.phaseFit(heard.sum, mark.phaseVariance()) - (miss*miss/spread+dsp.Log(spread/mark.variance))/2
	if expected > -outlierCost {
		return unforeseen(mark.energy) + expected
	}
	dropout := max(0, leastShare*c.amplitude-mark.amplitude)
	outlier := outlierCost + dropout*dropout/(2*mark.variance)
	if rise := mark.amplitude / (mostRise * (c.amplitude + dsp.Sqrt(spread))); rise > 1 {
		outlier += riseCost * dsp.Log(rise)
	}
	return unforeseen(mark.energy) + max(expected, -outlier)
}

// phaseFit is the log of a von Mises density over the uniform one.
func (c *channelEstimate) phaseFit(sum complex64, variance float32) float32 {
	concentration := 1 / (c.phaseNoise + variance)
	logBesselI0 := dsp.Sqrt(concentration*concentration+4) - 2 // near enough
	return concentration*c.agreement(sum) - logBesselI0
}

// agreement is the cosine of the angle between a mark's sum and the reference.
func (c *channelEstimate) agreement(sum complex64) float32 {
	product := dsp.MulConj(sum, c.reference)
	return real(product) / (dsp.Abs(product) + faint)
}

// update takes in a mark.
func (c *channelEstimate) update(heard *evidence) {
	mark := heard.measure()
	amplitude, noise := mark.amplitude, mark.variance
	if c.amplitude == 0 {
		*c = channelEstimate{amplitude: amplitude, variance: noise, fading: firstFading, reference: heard.sum, phaseNoise: firstPhaseNoise}
		return
	}

	miss, spread := amplitude-c.amplitude, c.variance+noise
	gain, misfit := c.variance/spread, miss*miss/spread // misfit averages one if fading is right
	c.fading = min(max(c.fading*(1+fadingGain*gain*(min(misfit, outlierCost)-1)), leastFading), mostFading)
	if misfit/2 > outlierCost {
		gain = 1
	}
	c.amplitude, c.variance = c.amplitude+gain*miss, gain*noise

	squaredAngle := 2 * (1 - c.agreement(heard.sum))
	c.phaseNoise = max(c.phaseNoise+phaseNoiseGain*(squaredAngle-mark.phaseVariance()-c.phaseNoise), leastPhaseNoise)
	c.reference = dsp.Scale(c.reference, phaseMemory) + heard.sum
}
