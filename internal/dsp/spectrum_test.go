package dsp

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/window"
)

func TestSpectrumShowsAToneInItsBinAtItsPower(t *testing.T) {
	const bin, amplitude, segments = 20, 0.5, 5
	for _, length := range []int{88, 1024} {
		spectrum, tone := NewSpectrum(window.NewValues(window.Hann, length)), make([]float32, 3*length)
		for i := range tone {
			tone[i] = float32(amplitude * real(Phasor(float64(bin*i)/float64(length))))
		}
		power := spectrum.Of(tone[:length])
		if peak := slices.Max(power); len(power) != length/2+1 || power[bin] != peak || math.Abs(peak-amplitude*amplitude) > 1e-4 {
			t.Errorf("length %d: %d bins, with %g in the tone's and at most %g", length, len(power), power[bin], peak)
		}
		if leakDB := PowerToDB(power[2*bin] / power[bin]); leakDB > -80 {
			t.Errorf("length %d: far from the tone there is still %.0f dB", length, leakDB)
		}
		if sum := spectrum.Welch(tone, length/2)[bin]; math.Abs(sum-segments*amplitude*amplitude) > 1e-3 {
			t.Errorf("length %d: %d segments sum to %g", length, segments, sum)
		}
		if allocations := testing.AllocsPerRun(1, func() { spectrum.Welch(tone, length/2) }); allocations > 0 {
			t.Errorf("length %d: %g allocations", length, allocations)
		}
	}
}

func TestSpectrumOfIQTellsBelowFromAbove(t *testing.T) {
	const length, bin = 256, -20
	tone := make([]complex64, length)
	for i := range tone {
		tone[i] = complex64(Phasor(float64(bin*i) / length))
	}
	power := NewSpectrum(window.NewValues(window.Hann, length)).OfIQ(tone)
	if own, mirror := power[length/2+bin], power[length/2-bin]; math.Abs(own-1) > 1e-4 || PowerToDB(mirror) > -80 {
		t.Errorf("a full-scale tone reads %g, and its mirror image %g", own, mirror)
	}
}
