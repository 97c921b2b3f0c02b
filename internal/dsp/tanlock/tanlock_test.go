package tanlock

import (
	"math"
	"testing"

	"markspace/internal/dsp"
)

func TestArctangentMatchesTheLibrary(t *testing.T) {
	for turns := -0.499; turns < 0.5; turns += 0.001 {
		point := dsp.Phasor(turns)
		if got := atan2(FromFloat(imag(point)), FromFloat(real(point))).Float(); math.Abs(got-turns) > 1e-4 {
			t.Fatalf("atan2 at %.3f turns gives %.5f", turns, got)
		}
	}
}

// gained feeds one second of a wave and returns the turns that it gained.
func gained(tracker *Tracker, rate int, wave func(seconds float64) float64) (turns float64) {
	audio := make([]float32, rate)
	for i := range audio {
		audio[i] = float32(wave(float64(i) / float64(rate)))
	}
	for _, reading := range tracker.Track(audio) {
		turns += reading.Turns.Float()
	}
	return turns
}

func TestTurnsMeasureTheOffsetAtAnyRateAndLevel(t *testing.T) {
	for _, rate := range []int{8000, 11025, 48000, 384000} {
		for _, centreHz := range []float64{400, 2210, 3500} {
			for offsetHz, amplitude := range map[float64]float64{-85: 1, 10: 0.001, 85: 30000} {
				tracker := NewTracker(centreHz, 130, float64(rate))
				tone := func(at float64) float64 { return amplitude * real(dsp.Phasor((centreHz+offsetHz)*at)) }
				gained(tracker, rate, tone)
				if got := gained(tracker, rate, tone); math.Abs(got-offsetHz) > 0.5 {
					t.Errorf("%g Hz off %g Hz at %d Hz reads as %.2f Hz", offsetHz, centreHz, rate, got)
				}
			}
		}
	}
}

func TestPhaseReversalIsHalfATurn(t *testing.T) {
	const rate, toneHz = 8000, 1000
	tracker := NewTracker(toneHz, 40, rate)
	gained(tracker, rate, func(at float64) float64 { return real(dsp.Phasor(toneHz * at)) })
	got := gained(tracker, rate, func(at float64) float64 { return math.Tanh(100*(0.5-at)) * real(dsp.Phasor(toneHz*at)) })
	if math.Abs(math.Abs(got)-0.5) > 0.02 {
		t.Errorf("a reversal gained %.3f turns", got)
	}
}
