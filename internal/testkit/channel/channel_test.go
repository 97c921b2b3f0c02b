package channel

import (
	"math"
	"testing"

	"markspace/internal/dsp"
)

func tone(hz, seconds float64, rate int) []float32 {
	audio, oscillator := Silence(seconds, rate), dsp.NewOscillator(hz, float64(rate))
	for i := range audio {
		audio[i] = real(oscillator.Next())
	}
	return audio
}

// amplitudeAt correlates audio with a tone.
func amplitudeAt(hz float64, audio []float32, rate int) float64 {
	var sum complex64
	oscillator := dsp.NewOscillator(hz, float64(rate))
	for _, sample := range audio {
		sum += dsp.Scale(oscillator.Next(), sample)
	}
	return 2 * float64(dsp.Abs(sum)) / float64(len(audio))
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if math.Abs(got-want) > share*want {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func TestNoiseIsCountedInThreeKilohertz(t *testing.T) {
	noise := AddNoise(Seeded(1), Silence(5, 12000), 12000, TonePower, 10)
	near(t, "the power in 6 kHz", MeanPower(noise), 0.1, 0.03)
}

func TestFadingKeepsTheMeanPower(t *testing.T) {
	near(t, "the power", MeanPower(Flutter.Fade(Seeded(1), tone(1000, 30, 8000), 8000)), TonePower, 0.15)
}

func TestMistuneMovesATone(t *testing.T) {
	near(t, "the amplitude", amplitudeAt(1040, Mistune(tone(1000, 1, 8000), 8000, 40, 0), 8000), 1, 0.01)
}

func TestFMLinkCarriesAToneAtFullDeviation(t *testing.T) {
	heard := FMLink{CNR: 30}.Send(Seeded(1), tone(1000, 0.5, 48000), 0, 48000)
	near(t, "the amplitude", amplitudeAt(1000, heard, 48000), 2*math.Pi*usualDeviationHz/48000, 0.03)
}

func TestErrorPercent(t *testing.T) {
	for copied, want := range map[string]float64{"ABCD  EFGHI\r\n": 0, "ABXD EFGHI": 10, "BCD EFGHIJ": 20, "": 100} {
		if got := ErrorPercent("ABCD EFGHI", copied); got != want {
			t.Errorf("%q: %g %%, want %g", copied, got, want)
		}
	}
}
