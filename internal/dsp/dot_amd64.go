package dsp

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func dotPairAVX2(samples, first, second *float32, count int) (a, b float32)

// DotPair correlates samples with two sets of taps of the same length, a multiple of DotLanes.
func DotPair(samples, first, second []float32) (a, b float32) {
	if !hasVectors {
		return dotPairPlain(samples, first, second)
	}
	_, _ = first[len(samples)-1], second[len(samples)-1]
	return dotPairAVX2(&samples[0], &first[0], &second[0], len(samples))
}
