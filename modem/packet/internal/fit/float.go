package fit

import "math"

// SignBit is 1 for a negative number and else 0. On noisy data it is much
// quicker than a comparison, whose branch the processor cannot predict.
func SignBit(x float32) int { return int(math.Float32bits(x) >> 31) }
