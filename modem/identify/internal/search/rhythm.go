package search

import "math"

const (
	// leastRhythmFit is the mean cosine that timing errors of a sixth of a bit leave.
	leastRhythmFit = 0.5
	// baudStep is the ratio of one rate tried to the next.
	baudStep = 1.005
	// leastRuns are needed to speak of a rhythm.
	leastRuns = 10
	// longestRunBits leaves out pauses, and runs whose length magnifies a small error.
	longestRunBits = 7.5
	// leastSingleShare of the runs last one bit. At twice the true rate none do.
	leastSingleShare = 0.15
	// binsPerStep is the resolution at which lengths are counted.
	binsPerStep = 2
)

type baudClass struct{ slowest, fastest float64 }

// A rhythm is a data rate and how well the edges keep to it, from 0 to 1.
type rhythm struct{ baud, fit float64 }

// rhythm finds the rate at which the runs last whole numbers of bits. Stops and
// pauses may have any length, so this need only hold for one tone: the space.
func (l fskLine) rhythm(class baudClass) (best rhythm) {
	highRuns, lowRuns := runsOf(l.levels, l.step, 0, edgeMargin)
	binSeconds := l.step / binsPerStep
	for _, runs := range [][]run{highRuns, lowRuns} {
		counts := make([]float64, int(longestRunBits/class.fastest/binSeconds))
		for _, r := range runs {
			if bin := int(r.length() / binSeconds); bin < len(counts) {
				counts[bin]++
			}
		}
		for baud := class.slowest; baud <= class.fastest; baud *= baudStep {
			if fit := wholeness(counts, binSeconds*baud); fit > best.fit {
				best = rhythm{baud, fit}
			}
		}
	}
	return best
}

// wholeness is 1 if every length in a histogram is a whole number of bits.
func wholeness(counts []float64, bitsPerBin float64) float64 {
	var total, singles, sum float64
	for bin, count := range counts {
		if count == 0 {
			continue
		}
		bits := (float64(bin) + 0.5) * bitsPerBin
		total += count
		switch math.Round(bits) {
		case 0: // a glitch
			sum -= count
			continue
		case 1:
			singles += count
		}
		sum += count * math.Cos(2*math.Pi*bits)
	}
	if total < leastRuns || singles < leastSingleShare*total {
		return 0
	}
	return sum / total
}
