// Package dsp holds the signal-processing parts that several modems share:
// filters, oscillators and the down-converter. Nothing here allocates once it
// has been made, and no result depends on how the input is cut into blocks.
package dsp

import "math"

// PowerToDB converts a ratio of powers to decibels, with a floor so that
// silence gives a number.
func PowerToDB(ratio float64) float64 {
	const floor = 1e-20
	if !(ratio > floor) { // written so that NaN gets the floor too
		ratio = floor
	}
	return 10 * math.Log10(ratio)
}

// DBToPower converts decibels to a ratio of powers.
func DBToPower(decibels float64) float64 { return math.Pow(10, decibels/10) }

// SNRBandwidthHz is the bandwidth in which every signal-to-noise ratio is stated.
const SNRBandwidthHz = 3000

// Power is the squared magnitude of a sample.
func Power(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }

// Abs is the magnitude of a sample.
func Abs(z complex64) float32 { return Sqrt(Power(z)) }

// Mul multiplies in single precision. The * operator widens complex64 to
// double precision and back, which costs twice as much.
func Mul(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

// MulConj multiplies a by the conjugate of b, turning a back by b's phase.
func MulConj(a, b complex64) complex64 {
	return complex(real(a)*real(b)+imag(a)*imag(b), imag(a)*real(b)-real(a)*imag(b))
}

// Scale multiplies a sample by a real gain.
func Scale(z complex64, gain float32) complex64 { return complex(real(z)*gain, imag(z)*gain) }

// Phasor is the point on the unit circle that lies the given turns from 1.
func Phasor(turns float64) complex128 {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return complex(cos, sin)
}

// Tame returns a sample that cannot poison a filter's state: NaN, infinity
// and absurd levels become silence.
func Tame(sample float32) float32 {
	const loudest = 1e6 // unscaled 16-bit samples in a float file still pass
	if sample >= -loudest && sample <= loudest {
		return sample
	}
	return 0
}
