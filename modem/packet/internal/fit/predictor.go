package fit

import "markspace/internal/dsp"

// maxOrder is the most earlier samples that a predictor may use.
const maxOrder = 8

// Predictor finds the taps that best predict each sample of noise from those
// before it, the nearest first. Taking the prediction away leaves white noise.
// It solves the Yule-Walker equations by the Levinson-Durbin recursion.
func Predictor(taps, noise []complex64) {
	// A floor of white noise keeps the taps tame where a band is empty.
	const whiteFloor = 1.003

	var correlation [maxOrder + 1]complex64
	for lag := range min(len(taps)+1, len(noise)) {
		var sum complex64
		for i, later := range noise[lag:] {
			sum += dsp.MulConj(later, noise[i])
		}
		correlation[lag] = sum
	}

	unpredicted := real(correlation[0])*whiteFloor + Tiny
	for order := range taps {
		missed := correlation[order+1]
		for i, tap := range taps[:order] {
			missed -= dsp.Mul(tap, correlation[order-i])
		}
		reflection := dsp.Scale(missed, 1/unpredicted)
		var shorter [maxOrder]complex64
		copy(shorter[:], taps[:order])
		for i := range order {
			taps[i] -= dsp.MulConj(reflection, shorter[order-1-i])
		}
		taps[order] = reflection
		unpredicted *= 1 - dsp.Power(reflection)
	}
}

// Whiten fills white with what the taps fail to predict of each sample.
func Whiten(white, samples, taps []complex64) {
	for i, sample := range samples {
		for age, tap := range taps[:min(i, len(taps))] {
			sample -= dsp.Mul(tap, samples[i-1-age])
		}
		white[i] = sample
	}
}
