package dsp

// DotLanes is the multiple to which filters pad their taps, so that the
// vector kernels need no loop for a remainder.
const DotLanes = 16

// padded rounds a length up to a multiple of DotLanes.
func padded(length int) int { return (length + DotLanes - 1) / DotLanes * DotLanes }

// dotPairPlain is the plain twin of DotPair's vector kernels.
func dotPairPlain(samples, first, second []float32) (a, b float32) {
	first, second = first[:len(samples)], second[:len(samples)]
	// Two sums for each result let the processor overlap the additions.
	var aOdd, bOdd float32
	for i := 0; i+1 < len(samples); i += 2 {
		a += samples[i] * first[i]
		b += samples[i] * second[i]
		aOdd += samples[i+1] * first[i+1]
		bOdd += samples[i+1] * second[i+1]
	}
	return a + aOdd, b + bOdd
}
