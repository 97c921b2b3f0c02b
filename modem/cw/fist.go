package cw

import "math"

var (
	// Lengths scatter in proportion to themselves: by a few per cent from a
	// keyer, and by a quarter from a poor hand.
	firstScatter = 0.15
	leastScatter = 0.03
	mostScatter  = 0.3
	// edgeBlur, in dots, is how well noise lets an edge be placed.
	edgeBlur = 0.1

	// How much of each error goes into the speed, the interval's own length and the scatter.
	speedGain   = 0.05
	shapeGain   = 0.04
	scatterGain = 0.03

	// Errors beyond outlier deviations are commoner than a bell curve has them.
	outlier = 2.0
)

// habits says for each interval how far senders depart from the standard.
var habits = [intervals]struct {
	shortest, longest float64 // its usual length, in dots
	looseness         float64 // extra scatter, as even a keyer leaves some gaps to the hand
	logShare          float64 // among gaps that end a letter
}{
	dot:        {0.6, 1.4, 1, 0},
	dash:       {2.3, 4.5, 1, 0},
	elementGap: {0.55, 1.5, 1, 0},
	letterGap:  {2.2, 6, 1, math.Log(0.72)},
	wordGap:    {5, 10, 1.3, math.Log(0.23)},
}

// A fist is what a path has learnt of its sender's timing. Each interval's
// length is log-normal, so all lengths here are logarithms.
type fist struct {
	dot      float64            // in ticks
	shape    [intervals]float64 // in dots
	variance float64
	heard    float64 // intervals learnt from
}

func newFist(dotTicks float64) fist {
	f := fist{dot: math.Log(dotTicks), variance: firstScatter * firstScatter}
	for i, dots := range dotsIn {
		f.shape[i] = math.Log(dots)
	}
	return f
}

// An expectation is the distribution of one interval's length.
type expectation struct {
	mean, sharpness float64 // of the logarithm; sharpness is one over the deviation
	logPeak         float64
}

func (f *fist) expect(kind interval) expectation {
	blur, looseness := edgeBlur/dotsIn[kind], habits[kind].looseness
	sharpness := 1 / math.Sqrt(f.variance*looseness*looseness+blur*blur)
	return expectation{
		mean:      f.dot + f.shape[kind],
		sharpness: sharpness,
		logPeak:   math.Log(sharpness/math.Sqrt(2*math.Pi)) + habits[kind].logShare,
	}
}

// logDensity is the log probability, for each tick, of the given log length.
func (e *expectation) logDensity(length float64) float64 {
	deviations := math.Abs(length-e.mean) * e.sharpness
	cost := deviations * deviations / 2
	if deviations > outlier {
		cost = outlier * (deviations - outlier/2)
	}
	return e.logPeak - cost - length
}

// learn takes in an interval of the given log length.
func (f *fist) learn(kind interval, length float64, speeds span) {
	const greatestMiss = 0.5
	miss := min(max(length-f.dot-f.shape[kind], -greatestMiss), greatestMiss)
	f.heard++
	eagerness := 1 / (f.heard + 3) // at first, a plain average

	f.shape[kind] += max(shapeGain, eagerness/2) * miss
	f.shape[kind] = min(max(f.shape[kind], math.Log(habits[kind].shortest)), math.Log(habits[kind].longest))
	if kind != wordGap {
		f.dot = speeds.clamp(f.dot + max(speedGain, eagerness)*miss)
	}
	blur := edgeBlur / dotsIn[kind]
	f.variance += max(scatterGain, eagerness/2) * (miss*miss - blur*blur - f.variance)
	f.variance = min(max(f.variance, leastScatter*leastScatter), mostScatter*mostScatter)
}

// A span is a range of numbers.
type span struct{ least, most float64 }

func (s span) clamp(value float64) float64 { return min(max(value, s.least), s.most) }
