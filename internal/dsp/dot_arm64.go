package dsp

//go:noescape
func dotPairNEON(samples, first, second *float32, count int, lanes *[4][4]float32)

// DotPair correlates samples with two sets of taps of the same length, a multiple of DotLanes.
func DotPair(samples, first, second []float32) (a, b float32) {
	_, _ = first[len(samples)-1], second[len(samples)-1]
	var lanes [4][4]float32
	dotPairNEON(&samples[0], &first[0], &second[0], len(samples), &lanes)
	for i := range 4 {
		a += lanes[0][i] + lanes[1][i]
		b += lanes[2][i] + lanes[3][i]
	}
	return a, b
}
