package dsp

import "math"

// LowPassTaps designs a linear-phase filter with a gain of one up to passHz
// and at least stopDB of loss from stopHz on, by Kaiser's window method.
func LowPassTaps(passHz, stopHz, stopDB, rate float64) []float32 {
	// Kaiser's empirical formulas for the length and the window's shape.
	transition := 2 * math.Pi * (stopHz - passHz) / rate
	half := max(1, int(math.Ceil((stopDB-7.95)/(2.285*transition)/2)))
	beta := 0.1102 * (stopDB - 8.7)
	if stopDB <= 50 {
		excess := max(stopDB-21, 0)
		beta = 0.5842*math.Pow(excess, 0.4) + 0.07886*excess
	}

	cutoff := (passHz + stopHz) / rate // as a share of half the rate
	taps := make([]float32, 2*half+1)
	var gain float32
	for i := range taps {
		offset := float64(i - half)
		edge := offset / float64(half)
		taps[i] = float32(Sinc(cutoff*offset) * besselI0(beta*math.Sqrt(1-edge*edge)))
		gain += taps[i]
	}
	for i := range taps {
		taps[i] /= gain
	}
	return taps
}

// Sinc is sin(πx)/(πx).
func Sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// besselI0 is the modified Bessel function of order zero, by its power series.
func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-12*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
