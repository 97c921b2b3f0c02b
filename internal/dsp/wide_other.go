//go:build !amd64 && !arm64

package dsp

func fromBytesVectors([]float32, []byte, byte) (done int) { return 0 }

func fold(sums, samples, taps []float32) { foldPlain(sums, samples, taps) }
