package channel

import (
	"math"
	"math/rand/v2"
	"slices"
)

// NoNoise is the signal-to-noise ratio of audio straight from a transmitter.
var NoNoise = math.Inf(1)

// A Rig is a receiver tuned to one signal.
type Rig struct {
	Rate     int     // Hz
	CentreHz float64 // the middle of the signal
	WidthHz  float64 // the narrowest filter that an operator would choose for it
	Power    float64 // the signal's, which the noise is counted from; with the key down in CW
	SNR      float64 // dB in 3 kHz, or NoNoise
}

// An Effect is one thing that happens to a signal, however strong, on its way
// to the program. Apply takes a clean transmission, and returns it with the
// rig's noise and, unless that is the effect, a pause on either side.
type Effect struct {
	Name  string
	Apply func(random *rand.Rand, clean []float32, rig Rig) []float32
}

// Effects are those that every receiver is tried against.
var Effects = []Effect{
	{"none", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return r.noisy(random, r.padded(clean))
	}},
	{"narrow filter", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return BandPass(r.noisy(random, r.padded(clean)), r.Rate, r.CentreHz, r.WidthHz)
	}},
	{"fast gain control", gainControl(0.04)},
	{"slow gain control", gainControl(0.5)},
	{"hum", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return r.noisy(random, Hum(r.padded(clean), r.Rate, 50))
	}},
	{"backwave", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return r.noisy(random, Backwave(r.padded(clean), r.Rate, r.CentreHz, -35))
	}},
	{"room", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return Reverberate(random, r.noisy(random, r.padded(clean)), r.Rate, -6, 0.3)
	}},
	{"codec", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return Codec(random, r.noisy(random, r.padded(clean)), r.Rate, r.CentreHz, -25)
	}},
	{"clipping", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return Clip(r.noisy(random, r.padded(clean)), 12)
	}},
	{"digital silence", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		return r.padded(r.noisy(random, clean)) // as behind a squelch
	}},
	{"no pause", func(random *rand.Rand, clean []float32, r Rig) []float32 {
		start := max(0, slices.IndexFunc(clean, func(sample float32) bool { return sample != 0 }))
		return r.noisy(random, clean[start:])
	}},
}

func gainControl(decaySeconds float64) func(*rand.Rand, []float32, Rig) []float32 {
	return func(random *rand.Rand, clean []float32, r Rig) []float32 {
		const usualWidthHz = 400 // a CW filter; the AGC sees only what passes it
		passed := BandPass(r.noisy(random, r.padded(clean)), r.Rate, r.CentreHz, max(r.WidthHz, usualWidthHz))
		return GainControl(passed, r.Rate, decaySeconds)
	}
}

func (r Rig) padded(audio []float32) []float32 {
	pause := Silence(1, r.Rate)
	return slices.Concat(pause, audio, pause)
}

func (r Rig) noisy(random *rand.Rand, audio []float32) []float32 {
	return AddNoise(random, audio, r.Rate, r.Power, r.SNR)
}
