package dsp

import (
	"math"
	"math/cmplx"
	"testing"
)

func TestRetunedDownconverterFollowsAToneWithNoJump(t *testing.T) {
	const rate, factor, toneHz = 8000, 20, 1030
	tone := make([]float32, 2*rate)
	for i := range tone {
		tone[i] = float32(math.Cos(2 * math.Pi * toneHz * float64(i) / rate))
	}
	converter := NewDownconverter(Band{CentreHz: 1000, PassHz: 50, StopHz: 150, StopDB: 60}, rate, factor)
	before := converter.Convert(tone[:rate])
	want := complex128(before[len(before)-1]) * Phasor(30/converter.Rate())

	converter.Retune(30)
	for i, got := range converter.Convert(tone[rate:]) {
		if cmplx.Abs(complex128(got)-want) > 0.01 {
			t.Fatalf("sample %d is %.3f, want a steady %.3f", i, got, want)
		}
	}
}
