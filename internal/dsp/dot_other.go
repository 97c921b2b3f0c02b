//go:build !amd64 && !arm64

package dsp

// DotPair correlates samples with two sets of taps of the same length, a multiple of DotLanes.
func DotPair(samples, first, second []float32) (a, b float32) {
	return dotPairPlain(samples, first, second)
}
