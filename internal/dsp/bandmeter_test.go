package dsp

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBandMeterReadsWhatDownconvertersDo(t *testing.T) {
	const rate, factor = 11025, 44
	random := rand.New(rand.NewPCG(1, 1))
	audio := make([]float32, 3000)
	for i := range audio {
		audio[i] = float32(random.NormFloat64())
	}
	band, offsetsHz := Band{CentreHz: 700, PassHz: 20, StopHz: 100, StopDB: 50}, []float64{-140, 0, 383.5}
	meter := NewBandMeter(band, offsetsHz, rate, factor)
	var levels []float32
	for block := range slices.Chunk(audio, 37) {
		levels = append(levels, meter.Measure(block)...)
	}
	for i, offsetHz := range offsetsHz {
		moved := band
		moved.CentreHz += offsetHz
		converter := NewDownconverter(moved, rate, factor)
		want := converter.Convert(audio)
		if len(levels) != len(want)*len(offsetsHz) || meter.Delay() != converter.Delay() {
			t.Fatalf("%d levels, %g s late; want %d readings, %g s late", len(levels), meter.Delay(), len(want), converter.Delay())
		}
		for at, sample := range want {
			if got := levels[at*len(offsetsHz)+i]; Fabs(got-Abs(sample)) > 1e-5 {
				t.Fatalf("reading %d at %g Hz is %g, want %g", at, offsetHz, got, Abs(sample))
			}
		}
	}
}
