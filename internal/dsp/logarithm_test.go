package dsp

import (
	"math"
	"testing"
)

func TestLogIsNearTheTrueOne(t *testing.T) {
	for x := float32(1e-30); x < 1e30; x *= 1.013 {
		if got, want := float64(Log(x)), math.Log(float64(x)); math.Abs(got-want) > 1e-5 {
			t.Fatalf("Log(%g) is %g, want %g", x, got, want)
		}
	}
}
