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
	// surprise is the cost of a mark that has nothing to do with the last.
	surprise = 6

	// Most transmitters keep their phase from mark to mark, but not all, and
	// not over every path. So its variance, in square radians, is learnt.
	firstWander = 1
	leastWander = 0.05
	wanderGain  = 0.05
	// phaseMemory is the share of the phase reference that outlives a mark.
	phaseMemory = 0.4
)

// A tone is what a path knows of its signal. The zero value knows nothing.
type tone struct {
	amplitude, variance float64 // a Kalman filter
	fading              float64

	reference complex64 // a fading sum of the marks
	wander    float64
}

// faded is what is still known so many ticks later.
func (t tone) faded(ticks int64) tone {
	t.variance += t.amplitude * t.amplitude * t.fading * float64(ticks)
	return t
}

// fit returns the log likelihood ratio of a mark against noise. A perfect fit
// would score the mark's energy, less the price of not knowing its phase.
func (t *tone) fit(mark *evidence) float64 {
	energy := mark.energy()
	unforeseen := energy - math.Log(1+4*math.Pi*energy)/2
	return unforeseen + max(t.amplitudeFit(mark)+t.phaseFit(mark), -surprise)
}

// bestFit is about the most that fit can return, and far cheaper.
func (t *tone) bestFit(mark *evidence) float64 {
	if t.amplitude == 0 {
		return mark.energy() - surprise - 1
	}
	return mark.energy()
}

func (t *tone) amplitudeFit(mark *evidence) float64 {
	if t.amplitude == 0 {
		return impossible
	}
	amplitude, blur := mark.amplitude()
	miss, doubt := amplitude-t.amplitude, t.variance+blur
	return -(miss*miss/doubt + math.Log(doubt/blur)) / 2
}

// phaseFit is the log of a von Mises density over the uniform one.
func (t *tone) phaseFit(mark *evidence) float64 {
	concentration := 1 / (t.wander + mark.phaseBlur())
	logBesselI0 := math.Sqrt(concentration*concentration+4) - 2 // near enough
	return concentration*t.agreement(mark) - logBesselI0
}

// agreement is the cosine of the angle between the mark and the reference.
func (t *tone) agreement(mark *evidence) float64 {
	product := dsp.MulConj(mark.sum, t.reference)
	return float64(real(product) / (dsp.Abs(product) + faint))
}

// learn takes in a mark.
func (t *tone) learn(mark *evidence) {
	amplitude, blur := mark.amplitude()
	if t.amplitude == 0 {
		*t = tone{amplitude: amplitude, variance: blur, fading: firstFading, reference: mark.sum, wander: firstWander}
		return
	}

	miss, doubt := amplitude-t.amplitude, t.variance+blur
	gain, misfit := t.variance/doubt, miss*miss/doubt // misfit averages one if fading is right
	t.fading = min(max(t.fading*(1+fadingGain*gain*(min(misfit, surprise)-1)), leastFading), mostFading)
	if misfit/2 > surprise {
		gain = 1
	}
	t.amplitude, t.variance = t.amplitude+gain*miss, gain*blur

	squaredAngle := 2 * (1 - t.agreement(mark))
	t.wander = max(t.wander+wanderGain*(squaredAngle-mark.phaseBlur()-t.wander), leastWander)
	t.reference = dsp.Scale(t.reference, phaseMemory) + mark.sum
}
