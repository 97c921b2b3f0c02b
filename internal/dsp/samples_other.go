//go:build !amd64

package dsp

// Without kernels, everything is left to the plain loops.

func fromInt16Vectors([]float32, []byte) (done int) { return 0 }

func peakBitsVectors([]float32) (bits uint32, done int) { return 0, 0 }
