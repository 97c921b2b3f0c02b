package qrm

import (
	"math"
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
)

const rate = 12_000

func blanked(audio []float32) []float32 {
	b := NewBlanker(rate)
	return append(slices.Clone(b.Blank(audio)), b.Flush()...)
}

func tone(seconds, amplitude float64) []float32 {
	audio := channel.Silence(seconds, rate)
	for i := range audio {
		audio[i] = float32(amplitude * math.Sin(2*math.Pi*1500*float64(i)/rate))
	}
	return audio
}

func TestBlankerLeavesWhatIsNoImpulse(t *testing.T) {
	for name, audio := range map[string][]float32{
		"a strong dot":           slices.Concat(tone(0.5, 0.001), tone(0.02, 1), tone(0.1, 0.001)),
		"a squelch that opens":   slices.Concat(tone(0.5, 0), tone(0.1, 1)),
		"a burst in a deep fade": slices.Concat(tone(0.5, 1), tone(0.01, 0.01), tone(0.002, 1), tone(0.01, 0.01)),
	} {
		if !slices.Equal(blanked(audio), audio) {
			t.Errorf("%s was changed", name)
		}
	}
}

func TestBlankerTakesOutAnImpulseAndNothingElse(t *testing.T) {
	before, impulse, after := tone(0.5, 0.01), tone(0.002, 1), tone(0.1, 0.01)
	got := blanked(slices.Concat(before, impulse, after))
	if left := slices.Max(got[len(before):][:len(impulse)]); left > 0.01 {
		t.Errorf("%g is left of it", left)
	}
	if !slices.Equal(got[:len(before)], before) || !slices.Equal(got[len(before)+len(impulse):], after) {
		t.Error("the signal around it was changed")
	}
}
