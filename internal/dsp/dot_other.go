//go:build !amd64 && !arm64

package dsp

func dotPair(samples, first, second []float32) (a, b float32) {
	return dotPairPlain(samples, first, second)
}
