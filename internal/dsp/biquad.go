package dsp

import "math"

// ButterworthQ gives a second-order section its flattest pass band.
const ButterworthQ = math.Sqrt2 / 2

// A Biquad is a second-order recursive filter. Each kind is the analogue
// section of that name, carried over by the bilinear transform with its
// corner pre-warped so that it lands where it was asked for.
type Biquad struct {
	b0, b1, b2, a1, a2 float64
	state1, state2     float64
}

// LowPass makes a low-pass section with a gain of one at zero frequency.
func LowPass(cornerHz, q, rate float64) Biquad {
	k := prewarp(cornerHz, rate)
	return section(k, q, k*k, 2*k*k, k*k)
}

// HighPass makes a high-pass section with a gain of one at half the rate.
func HighPass(cornerHz, q, rate float64) Biquad {
	return section(prewarp(cornerHz, rate), q, 1, -2, 1)
}

// BandPass makes a resonator with a gain of one at its centre and a width of
// centreHz/q between its half-power points.
func BandPass(centreHz, q, rate float64) Biquad {
	k := prewarp(centreHz, rate)
	return section(k, q, k/q, 0, -k/q)
}

func prewarp(hz, rate float64) float64 { return math.Tan(math.Pi * hz / rate) }

// section puts a numerator over the denominator that all the kinds share.
func section(k, q, b0, b1, b2 float64) Biquad {
	a0 := k*k + k/q + 1
	return Biquad{b0: b0 / a0, b1: b1 / a0, b2: b2 / a0, a1: 2 * (k*k - 1) / a0, a2: (k*k - k/q + 1) / a0}
}

// Filter takes one sample and returns one.
func (f *Biquad) Filter(in float64) float64 {
	// In digital silence the state would decay into denormal numbers, which
	// are very slow on some processors.
	const notQuiteZero = 1e-30
	out := f.b0*in + f.state1 + notQuiteZero
	f.state1 = f.b1*in - f.a1*out + f.state2
	f.state2 = f.b2*in - f.a2*out
	return out
}
