package dsp

import (
	"math"
	"math/cmplx"
	"testing"
)

func complexTone(hz, rate float64, length int) []complex64 {
	samples := make([]complex64, length)
	for i := range samples {
		samples[i] = complex64(Phasor(hz / rate * float64(i)))
	}
	return samples
}

func TestAngle(t *testing.T) {
	for turns := -0.499; turns < 0.5; turns += 0.001 {
		for _, length := range []float32{1e-20, 1, 1e12} {
			if got := Angle(Scale(complex64(Phasor(turns)), length)); math.Abs(float64(got)-2*math.Pi*turns) > 1e-4 {
				t.Fatalf("%g turns at length %g gave %g radians", turns, length, got)
			}
		}
	}
	if got := Angle(0); math.Abs(float64(got)) > 1e-4 {
		t.Errorf("zero gave %g radians", got)
	}
}

func TestDiscriminatorGivesFrequency(t *testing.T) {
	const rate = 50000
	for _, hz := range []float64{-11000, -300, 0, 3000} {
		samples := complexTone(hz, rate, 10)
		samples[2] = complex64(cmplx.NaN())
		audio := NewDiscriminator(rate).Demodulate(samples)
		if audio[2] != 0 || math.Abs(float64(audio[9])*FullScaleHz-hz) > 1 {
			t.Errorf("%g Hz gave %g", hz, audio)
		}
	}
}

func TestIFFilterSelects(t *testing.T) {
	const rate, stopDB = 48000, 60
	for hz, passes := range map[float64]bool{-5000: true, 1000: true, 7100: false, -12500: false} {
		output := NewIFFilter(5000, 7000, stopDB, rate, 2).Filter(complexTone(hz, rate, 5000))
		gain := PowerToDB(float64(Power(output[len(output)-1])))
		if len(output) != 2500 || passes && math.Abs(gain) > 0.1 || !passes && gain > -stopDB+1 {
			t.Errorf("%g Hz gave %d samples at %.1f dB", hz, len(output), gain)
		}
	}
}
