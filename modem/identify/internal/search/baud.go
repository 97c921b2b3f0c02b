package search

import "math"

const (
	// leastBaudFit is in standard deviations of chance. It need not be strict,
	// as the framing has the last word.
	leastBaudFit = 4
	// sureBaudFit is no chance.
	sureBaudFit = 7
	// leastTimingCosine is the mean cosine that errors of a quarter of a bit leave.
	leastTimingCosine = 0.25
	// baudStep is the ratio of one rate tried to the next. Half of it is a thirtieth
	// of a bit in the longest run.
	baudStep = 1.008
	// longestRunBits leaves out pauses, and runs whose length magnifies a small error.
	longestRunBits = 8
	// leastSingleShare of the runs last one bit. At twice the true rate none do.
	leastSingleShare = 0.15
	// binsPerBit is the resolution at which lengths are counted.
	binsPerBit = 12
)

// cosines covers one turn. With math.Cos, timingFit would be a third of the search.
var cosines = func() (table [cosineSteps]float64) {
	for i := range table {
		table[i] = math.Cos(2 * math.Pi * float64(i) / cosineSteps)
	}
	return table
}()

const cosineSteps = 256

type baudClass struct{ slowest, fastest float64 }

// A baudEstimate is a data rate and how surely the edges keep to it.
type baudEstimate struct{ baud, fit float64 }

// estimateBaud finds the rate at which the runs last whole numbers of bits. Stops and
// pauses may have any length, so this need only hold for one tone: the space.
// Where it holds for both, a threshold that favours one no longer skews the rate.
func (c clip) estimateBaud(l fskLine, class baudClass) (best baudEstimate) {
	defer c.release(c.mark())
	highRuns, lowRuns := c.runsOf(l.levels, l.step, 0, edgeMargin)
	binSeconds := 1 / class.fastest / binsPerBit
	var high, low, both [longestRunBits * binsPerBit]float64
	count := func(counts []float64, runs []run) {
		for _, r := range runs {
			if bin := int(r.length() / binSeconds); bin < len(counts) {
				counts[bin]++
				both[bin]++
			}
		}
	}
	count(high[:], highRuns)
	count(low[:], lowRuns)
	for _, counts := range [...][]float64{high[:], low[:], both[:]} {
		for baud := class.slowest; baud <= class.fastest; baud *= baudStep {
			if fit := timingFit(counts, binSeconds*baud); fit > best.fit {
				best = baudEstimate{baud, fit}
			}
		}
	}
	return best
}

// timingFit says how much nearer than by chance the lengths in a histogram lie
// to whole numbers of bits.
func timingFit(counts []float64, bitsPerBin float64) float64 {
	var total, singles, sum float64
	for bin, count := range counts {
		if count == 0 {
			continue
		}
		bits := (float64(bin) + 0.5) * bitsPerBin
		total += count
		switch {
		case bits < 0.5: // a glitch
			sum -= count
			continue
		case bits < 1.5:
			singles += count
		}
		sum += count * cosines[int(bits*cosineSteps+0.5)%cosineSteps]
	}
	if total == 0 || singles < leastSingleShare*total || sum < leastTimingCosine*total {
		return 0
	}
	return sum / math.Sqrt(total/2)
}
