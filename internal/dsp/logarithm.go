package dsp

import "math"

// Log is the natural logarithm of a positive, normal number, to within 1e-5 and
// several times as quick as [math.Log].
func Log(x float32) float32 {
	// A float's bits hold its power of two. Without that, what is left lies within
	// a factor of √2 of one, where three terms of the series of 2 artanh are enough.
	const fractionBits, halfRootTwo = 23, 0x3f3504f3
	bits := math.Float32bits(x)
	power := int32(bits-halfRootTwo) >> fractionBits
	rest := math.Float32frombits(bits - uint32(power)<<fractionBits)
	z := (rest - 1) / (rest + 1)
	return float32(power)*math.Ln2 + z*(2+z*z*(2.0/3+z*z*(2.0/5)))
}
