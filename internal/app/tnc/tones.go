package tnc

import (
	"fmt"
	"math"
	"time"

	"markspace/internal/station/modes"
	"markspace/modem"
)

const (
	// toneEdgeSeconds of fading in and out keep the ends from clicking.
	toneEdgeSeconds = 0.005
	toneBlock       = 2048 // samples
)

// testTones are one tone, or two that take turns with continuous phase.
type testTones struct {
	hz      [2]float64 // space and mark
	baud    float64
	pattern []int // of indices into hz, a bit each

	rate, peak  float64
	asLevels    bool // for true FSK
	made, total int64
	turns       float64
}

func newTestTones(s modem.Settings, name string) (*testTones, error) {
	pattern, known := map[string][]int{"mark": {1}, "space": {0}, "alternating": {1, 0}}[name]
	if !known {
		return nil, fmt.Errorf("--send %q is unknown; use mark, space or alternating", name)
	}
	switch usual := modes.Of(s.Mode).Usual(); {
	case usual.ToneHz != 0:
		return &testTones{hz: [2]float64{s.ToneHz}, pattern: []int{0}}, nil
	case usual.MarkHz == 0: // G3RUH has no tones; alternating bits look like this one
		return &testTones{hz: [2]float64{s.Baud / 2}, pattern: []int{0}}, nil
	}
	return &testTones{hz: [2]float64{s.SpaceHz, s.MarkHz}, baud: s.Baud, pattern: pattern}, nil
}

func (t *testTones) String() string {
	if len(t.pattern) == 1 {
		return fmt.Sprintf("%g Hz", t.hz[t.pattern[0]])
	}
	return fmt.Sprintf("%g and %g Hz in turn", t.hz[1], t.hz[0])
}

func (t *testTones) start(rate int, length time.Duration, asLevels bool) {
	t.rate, t.peak, t.asLevels, t.total = float64(rate), 1, asLevels, int64(length.Seconds()*float64(rate))
}

// next appends a block of samples, or none at the end.
func (t *testTones) next(dst []float32) []float32 {
	for end := min(t.made+toneBlock, t.total); t.made < end; t.made++ {
		bit := t.pattern[int64(float64(t.made)/t.rate*t.baud)%int64(len(t.pattern))]
		if t.asLevels {
			dst = append(dst, float32(2*bit-1))
			continue
		}
		edge := min(1, float64(min(t.made, t.total-1-t.made))/t.rate/toneEdgeSeconds)
		_, t.turns = math.Modf(t.turns + t.hz[bit]/t.rate)
		dst = append(dst, float32(t.peak*(1-math.Cos(math.Pi*edge))/2*math.Sin(2*math.Pi*t.turns)))
	}
	return dst
}
