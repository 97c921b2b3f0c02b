// Package channel simulates radio paths, for the demo, the tests and the
// benchmark. Every function takes samples and returns new ones; the same
// random source always gives the same result.
package channel

import (
	"math"
	"math/rand/v2"

	"markspace/internal/dsp"
)

// Seeded returns a random source that depends on the seed alone.
func Seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// TonePower is the power of a full-scale tone, and so of keyed FSK.
const TonePower = 0.5

// MeanPower is the power of audio, averaged over its length.
func MeanPower(audio []float32) (power float64) {
	for _, sample := range audio {
		power += float64(sample*sample) / float64(len(audio))
	}
	return power
}

// AddNoise adds white noise that lies snr dB below signalPower, counted in a
// bandwidth of 3 kHz. The sum may exceed full scale: see Normalize.
func AddNoise(random *rand.Rand, audio []float32, rate int, signalPower, snr float64) []float32 {
	sigma := math.Sqrt(signalPower / dsp.DBToPower(snr) * float64(rate) / 2 / dsp.SNRBandwidthHz)
	noisy := make([]float32, len(audio))
	for i, sample := range audio {
		noisy[i] = sample + float32(sigma*random.NormFloat64())
	}
	return noisy
}

// Noise is the given seconds of white noise at a usual listening level.
func Noise(random *rand.Rand, seconds float64, rate int) []float32 {
	return Normalize(AddNoise(random, Silence(seconds, rate), rate, TonePower, 0), 0.5)
}

// Silence is the given seconds of nothing.
func Silence(seconds float64, rate int) []float32 {
	return make([]float32, int(seconds*float64(rate)))
}

// Mix adds other, made louder by gain dB, for as long as audio lasts.
func Mix(audio, other []float32, gain float64) []float32 {
	amplitude := float32(math.Sqrt(dsp.DBToPower(gain)))
	sum := append([]float32(nil), audio...)
	for i := range min(len(audio), len(other)) {
		sum[i] += amplitude * other[i]
	}
	return sum
}

// Normalize scales audio so that its largest sample is peak.
func Normalize(audio []float32, peak float32) []float32 {
	largest := float32(math.SmallestNonzeroFloat32)
	for _, sample := range audio {
		largest = max(largest, sample, -sample)
	}
	scaled := make([]float32, len(audio))
	for i, sample := range audio {
		scaled[i] = sample / largest * peak
	}
	return scaled
}
