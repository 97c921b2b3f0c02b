package fit

import (
	"math/cmplx"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
)

func TestTapeInterpolatesEvenAfterDays(t *testing.T) {
	const turnsPerSample, start = 0.3, 1 << 40
	delayLine := NewDelayLine(100)
	delayLine.count = start
	for i := range 300 {
		delayLine.Write([]complex64{complex64(dsp.Phasor(turnsPerSample * float64(i)))})
	}
	for instant := 210.0; instant < 290; instant += 0.37 {
		if miss := cmplx.Abs(complex128(delayLine.At(start+instant)) - dsp.Phasor(turnsPerSample*instant)); miss > 0.03 {
			t.Fatalf("off by %.3f at %.2f", miss, instant)
		}
	}
}

func TestSmoothHasNoDelayEvenAtTheEnds(t *testing.T) {
	means := make([]Mean, 41)
	for i := range means {
		means[i] = Real(float32(i - 20))
	}
	Smooth(means, 5)
	for i := range means {
		if sum := real(means[i].Value() + means[40-i].Value()); dsp.Fabs(sum) > 1e-3 {
			t.Errorf("places %d and %d differ in size by %g", i, 40-i, sum)
		}
	}
}

func TestPredictorFindsWhatColouredTheNoise(t *testing.T) {
	want := []complex64{0.5 + 0.4i, -0.3i, 0}
	random, noise := channel.Seeded(1), make([]complex64, 20_000)
	for i := 2; i < len(noise); i++ {
		fresh := complex(float32(random.NormFloat64()), float32(random.NormFloat64()))
		noise[i] = fresh + want[0]*noise[i-1] + want[1]*noise[i-2]
	}
	taps := make([]complex64, len(want))
	Predictor(taps, noise)
	for i := range taps {
		if dsp.Abs(taps[i]-want[i]) > 0.03 {
			t.Errorf("taps %v, want %v", taps, want)
		}
	}
}
