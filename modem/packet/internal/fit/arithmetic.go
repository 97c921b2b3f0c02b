package fit

import (
	"math"

	"markspace/internal/dsp"
)

// SignBit is 1 for a negative number and else 0. On noisy data it is much
// quicker than a comparison, whose branch the processor cannot predict.
func SignBit(x float32) int { return int(math.Float32bits(x) >> 31) }

// Energy is the sum of the samples' powers.
func Energy(samples []complex64) (sum float32) {
	for _, sample := range samples {
		sum += dsp.Power(sample)
	}
	return sum
}

// Carry takes a reference for a carrier's phase, which is the sum of its past matches, on to
// the next bit. It turns as the carrier does, and memory is the share of it that is kept.
func Carry(reference, turn complex64, memory float32) complex64 {
	return dsp.Scale(dsp.Mul(reference, turn), memory) + Tiny
}
