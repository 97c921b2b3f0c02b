package iq

import (
	"math"
	"testing"
)

func TestASliceIsFlatInItsPlaceAndHasNoGhosts(t *testing.T) {
	const mostRate, seconds = 192_000, 0.04
	for _, test := range []struct {
		rate, wantRate       int
		wantedHz, wantMiddle float64
	}{
		{48_000, 48_000, 10_000, 0},
		{192_000, 192_000, -50_000, 0},
		{250_000, 125_000, 20_000, 20_000},
		{960_000, 192_000, -470_000, -384_000},
		{2_400_000, 184_615, 300_000, 300_000},
	} {
		levelOf := func(sentHz, heardHz float64) float64 {
			c, middleHz := NewSlicer(test.rate, test.wantedHz, mostRate)
			if c.Rate() != test.wantRate || middleHz != test.wantMiddle {
				t.Fatalf("%+v: got %d Hz around %v", test, c.Rate(), middleHz)
			}
			frames := c.Channelize(addCarrier(silence(seconds, test.rate), middleHz+sentHz, 1, test.rate))
			return levelAt(heardHz, channelOf(frames, 0, 1), c.rate)
		}
		width := float64(test.wantRate)
		for _, hz := range []float64{-0.39 * width, 3000, 0.39 * width} {
			if level := levelOf(hz, hz); math.Abs(level-1) > 0.01 {
				t.Errorf("%+v: the level at %v Hz is %v", test, hz, level)
			}
		}
		if ghost := levelOf(0.51*width, -0.49*width); test.rate > mostRate && ghost > 2e-4 {
			t.Errorf("%+v: a signal outside leaves a ghost of %v", test, ghost)
		}
	}
}
