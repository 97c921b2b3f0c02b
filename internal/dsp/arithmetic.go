package dsp

import (
	"math"
	"slices"
)

type float interface{ float32 | float64 }

// Sqrt is the square root in single precision.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// Fabs is the absolute value in single precision.
func Fabs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ signBit) }

// Sum adds up the values.
func Sum[T float](values []T) (sum T) {
	for _, value := range values {
		sum += value
	}
	return sum
}

// Mean is the average of the values, of which there must be some.
func Mean[T float](values []T) T { return Sum(values) / T(len(values)) }

// Median sorts the values, of which there must be some, and returns the middle one.
func Median[T float](values []T) T {
	slices.Sort(values)
	return values[len(values)/2]
}
