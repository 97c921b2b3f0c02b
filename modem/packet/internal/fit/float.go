package fit

import "math"

// Sqrt is the square root in single precision.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// Abs is the magnitude in single precision.
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// SignBit is 1 for a negative number and else 0. On noisy data it is much
// quicker than a comparison, whose branch the processor cannot predict.
func SignBit(x float32) int { return int(math.Float32bits(x) >> 31) }
