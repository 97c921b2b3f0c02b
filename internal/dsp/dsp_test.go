package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func tone(hz, rate float64, count int) []float32 {
	samples := make([]float32, count)
	for i := range samples {
		samples[i] = float32(real(Phasor(hz / rate * float64(i))))
	}
	return samples
}

func TestVectorKernelMatchesItsPlainTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for length := DotLanes; length <= 40*DotLanes; length += DotLanes {
		values := make([]float32, 3*length+1)
		for i := range values {
			values[i] = float32(random.NormFloat64())
		}
		samples, first, second := values[1:length+1], values[length+1:][:length], values[2*length+1:]
		a, b := DotPair(samples, first, second)
		wantA, wantB := dotPairPlain(samples, first, second)
		if math.Abs(float64(a-wantA)) > 1e-3 || math.Abs(float64(b-wantB)) > 1e-3 {
			t.Fatalf("length %d: got %g, %g, want %g, %g", length, a, b, wantA, wantB)
		}
	}
}

var testBand = Band{CentreHz: 2000, PassHz: 200, StopHz: 500, StopDB: 60}

func TestDownconverterKeepsItsBandAndRejectsTheRest(t *testing.T) {
	for _, rate := range []float64{8000, 11025, 48000} {
		convert := func(hz float64) (last, before complex64, outRate float64) {
			d := NewDownconverter(testBand, rate, DecimationFactor(rate, 1000))
			out := d.Convert(tone(hz, rate, int(rate)))
			return out[len(out)-1], out[len(out)-2], d.Rate()
		}
		last, before, outRate := convert(2150)
		want := Mul(before, complex64(Phasor(150/outRate)))
		if math.Abs(float64(Abs(last))-1) > 0.01 || Abs(last-want) > 0.01 {
			t.Errorf("%g Hz: a tone 150 Hz up gives %v then %v", rate, before, last)
		}
		if leak, _, _ := convert(1450); PowerToDB(float64(Power(leak))) > -58 {
			t.Errorf("%g Hz: a tone outside the band leaks at %v", rate, leak)
		}
	}
}

func TestDownconverterIgnoresBlockSizeAndSurvivesNaN(t *testing.T) {
	audio := tone(2100, 8000, 9000)
	audio[100], audio[200] = float32(math.NaN()), float32(math.Inf(1))
	want := NewDownconverter(testBand, 8000, 7).Convert(audio)
	if last := Abs(want[len(want)-1]); !(last > 0.99) {
		t.Errorf("after NaN the tone has magnitude %g", last)
	}
	for _, size := range []int{1, 13, 4097} {
		d := NewDownconverter(testBand, 8000, 7)
		var got []complex64
		for block := range slices.Chunk(audio, size) {
			got = append(got, d.Convert(block)...)
		}
		if !slices.Equal(got, want) {
			t.Errorf("blocks of %d change the output", size)
		}
	}
}

func TestBiquadGains(t *testing.T) {
	const rate = 8000
	for name, c := range map[string]struct {
		filter     Biquad
		hz, wantDB float64
	}{
		"low-pass corner":  {LowPass(1000, ButterworthQ, rate), 1000, -3},
		"low-pass inside":  {LowPass(1000, ButterworthQ, rate), 50, 0},
		"high-pass corner": {HighPass(1000, ButterworthQ, rate), 1000, -3},
		"band-pass centre": {BandPass(500, 10, rate), 500, 0},
		"band-pass edge":   {BandPass(500, 10, rate), 525, -3},
	} {
		power := 0.0
		for i, sample := range tone(c.hz, rate, 2*rate) {
			if out := c.filter.Filter(float64(sample)); i >= rate {
				power += 2 * out * out / rate
			}
		}
		if got := PowerToDB(power); math.Abs(got-c.wantDB) > 0.2 {
			t.Errorf("%s: %.2f dB, want %g", name, got, c.wantDB)
		}
	}
}
