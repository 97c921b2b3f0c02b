package search

import "markspace/internal/dsp"

// A run is a stretch of time, in seconds, for which a level stays high or low.
type run struct{ from, to float64 }

func (r run) length() float64 { return r.to - r.from }

// runsOf cuts levels, which lie step seconds apart, where they cross a
// threshold. A crossing counts only if the level then goes a margin beyond, and
// the runs that the clip cuts short are left out.
func (c clip) runsOf(levels []float32, step float64, threshold, margin float32) (high, low []run) {
	var crossings int
	for i := 1; i < len(levels); i++ {
		if (levels[i-1] < threshold) != (levels[i] < threshold) {
			crossings++
		}
	}
	high, low = c.runs.take(crossings / 2)[:0], c.runs.take(crossings / 2)[:0]

	var side float32 // +1 or -1, once known
	began, crossed := -1.0, 0.0
	for i := 1; i < len(levels); i++ {
		before, now := levels[i-1]-threshold, levels[i]-threshold
		if (before < 0) != (now < 0) {
			crossed = (float64(i) - float64(now/(now-before))) * step
		}
		if dsp.Fabs(now) < margin || now*side > 0 {
			continue
		}
		switch {
		case began >= 0 && side > 0:
			high = append(high, run{began, crossed})
		case began >= 0:
			low = append(low, run{began, crossed})
		}
		if side != 0 {
			began = crossed
		}
		if side = 1; now < 0 {
			side = -1
		}
	}
	return high, low
}

// twoMeans parts the sizes of values into a lower and a higher group, each nearer to its
// own mean than to the other's, and returns the two means.
func twoMeans(values []float32) (low, high float32) {
	const rounds, enoughValues = 5, 500
	stride := 1 + len(values)/enoughValues/2*2 // odd, so that it is not in step with the bits
	var threshold, largest float32
	for i := 0; i < len(values); i += stride {
		threshold += dsp.Fabs(values[i]) * float32(stride) / float32(len(values))
		largest = max(largest, dsp.Fabs(values[i]))
	}
	// Starting above the mean finds a signal that fills little of the clip.
	threshold += (largest - threshold) / 4
	for range rounds {
		var below, above struct{ count, sum float32 }
		for i := 0; i < len(values); i += stride {
			if value := dsp.Fabs(values[i]); value > threshold {
				above.count, above.sum = above.count+1, above.sum+value
			} else {
				below.count, below.sum = below.count+1, below.sum+value
			}
		}
		low, high = below.sum/max(below.count, 1), above.sum/max(above.count, 1)
		threshold = (low + high) / 2
	}
	return low, high
}
