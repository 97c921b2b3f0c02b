package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// Lengths scatter in proportion to themselves: by a few per cent from a
	// keyer, and by a quarter from a poor hand. A new sender is taken to be
	// even within letters and loose between them.
	firstScatter    = 0.1
	firstGapScatter = 0.25
	leastScatter    = 0.03
	mostScatter     = 0.3
	// edgeJitter, in dots, is how well noise lets an edge be placed.
	edgeJitter = 0.06

	// How much of each miss goes into the speed, the interval's own length and the scatter.
	speedGain   = 0.05
	shapeGain   = 0.04
	scatterGain = 0.04
	// greatestMiss keeps one wild interval from spoiling what has been learnt.
	greatestMiss = 0.5

	// Misses beyond outlier deviations are commoner than a bell curve has them.
	outlier = 3.0
)

// A sender's intervals scatter in two ways, as even a keyer leaves the gaps
// between letters to the hand.
const (
	withinLetters = iota
	betweenLetters
)

// priors says for each interval how senders depart from the standard.
var priors = [intervals]struct {
	usual   span // what its usual length can be, in dots
	scatter int
}{
	dot:        {logSpan(0.6, 1.4), withinLetters},
	dash:       {logSpan(2.3, 4.5), withinLetters},
	elementGap: {logSpan(0.55, 1.5), withinLetters},
	letterGap:  {logSpan(2.2, 6), betweenLetters},
	wordGap:    {logSpan(5, 10), betweenLetters},
}

// A span is a range of logarithms.
type span struct{ least, most float32 }

func logSpan(least, most float64) span {
	return span{float32(math.Log(least)), float32(math.Log(most))}
}

func (s span) clamp(value float32) float32 {
	if value < s.least {
		return s.least
	}
	if value > s.most {
		return s.most
	}
	return value
}

// A fist is what a path has learnt of its sender's timing. Each interval's
// length is log-normal, so all lengths here are logarithms.
type fist struct {
	unit     float32            // in ticks
	shape    [intervals]float32 // in units
	variance [2]float32         // within and between letters
	heard    [2]float32         // intervals learnt from
}

// newFist is the standard timing.
func newFist(dotTicks float64) fist {
	f := fist{unit: float32(math.Log(dotTicks)), variance: [...]float32{firstScatter * firstScatter, firstGapScatter * firstGapScatter}}
	for kind, dots := range dotsIn {
		f.shape[kind] = float32(math.Log(dots))
	}
	return f
}

// dotTicks is the dot of the sender's speed: what weighting adds to a mark, it
// takes from the gap.
func (f *fist) dotTicks() float32 {
	// The mean of two exponentials is that of their mean, times the cosh of half their difference.
	mean, half := (f.shape[dot]+f.shape[elementGap])/2, (f.shape[dot]-f.shape[elementGap])/2
	return float32(math.Exp(float64(f.unit+mean))) * (1 + half*half/2)
}

// update takes in an interval of the given length, keeping the unit within bounds.
func (f *fist) update(kind interval, length float32, units span) {
	prior := &priors[kind]
	miss := span{-greatestMiss, greatestMiss}.clamp(length - f.unit - f.shape[kind])

	// At first the gains are those of a plain average, in which the standard
	// timing counts for a few intervals. Speed is learnt first, scatter last.
	const headStart = 3
	f.heard[prior.scatter]++
	early := 1 / (f.heard[prior.scatter] + headStart)

	f.shape[kind] = prior.usual.clamp(f.shape[kind] + max(shapeGain, early/2)*miss)
	if prior.scatter == withinLetters {
		f.unit = units.clamp(f.unit + max(speedGain, early)*miss)
	}
	jitter, variance := edgeJitter/float32(dotsIn[kind]), &f.variance[prior.scatter]
	*variance += max(scatterGain, early/4) * (miss*miss - jitter*jitter - *variance)
	*variance = span{leastScatter * leastScatter, mostScatter * mostScatter}.clamp(*variance)
}

// A lengthDensity is the distribution of the next interval's length, if it is
// of one kind.
type lengthDensity struct {
	kind            interval
	mean, sharpness float32 // sharpness is one over the deviation
	peak            float32 // the log density at the mean
}

// expect gives the density for a kind of interval that has the given log probability.
func (f *fist) expect(kind interval, chance float64) lengthDensity {
	jitter := edgeJitter / float32(dotsIn[kind])
	variance := f.variance[priors[kind].scatter] + jitter*jitter
	return lengthDensity{kind, f.unit + f.shape[kind], 1 / dsp.Sqrt(variance), float32(chance) - dsp.Log(2*math.Pi*variance)/2}
}

// fit is the log density of a length.
func (d *lengthDensity) fit(length float32) float32 {
	deviations := dsp.Fabs(length-d.mean) * d.sharpness
	bell := min(deviations, outlier) // beyond which the curve goes on straight
	return d.peak - bell*(deviations-bell/2)
}

// atLeast is about the log probability that the interval is no shorter than length.
func (d *lengthDensity) atLeast(length float32) float32 { return d.fit(max(length, d.mean)) - d.peak }
