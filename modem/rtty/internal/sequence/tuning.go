package sequence

import (
	"math"

	"markspace/modem"
)

// tuning is where a sender's tones are.
type tuning struct {
	offsetHz [2]float64 // from the settings, at the epoch
	driftHz  float64    // each second, of both tones
	epoch    float64    // seconds
}

// moveEpoch carries the offsets along the drift.
func (t *tuning) moveEpoch(to float64) {
	for tone := range t.offsetHz {
		t.offsetHz[tone] += t.driftHz * (to - t.epoch)
	}
	t.epoch = to
}

// priorCost is the cost of a tuning that is unlikely before anything is heard.
// Most senders drift slowly, and keep the shift that they claim; but one that
// does not may be far out.
func (t *tuning) priorCost(baud float64) float32 {
	const usualDrift, usualShiftError = 0.02, 0.02 // Hz a second and Hz, for each baud
	drift, shiftError := t.driftHz/baud, (t.offsetHz[space]-t.offsetHz[mark])/baud
	return float32(square(drift/usualDrift)/2) + quickLog(float32(1+square(shiftError/usualShiftError)))
}

func tonesOf(s modem.Settings) [2]float64 { return [2]float64{space: s.SpaceHz, mark: s.MarkHz} }

// pullInHz is how far from its setting a tone is looked for. Fast signals are
// wide and are tuned less exactly, but one tone must not be taken for the other.
func pullInHz(s modem.Settings) float64 {
	const leastHz, perBaud, perShift = 40, 0.4, 0.25
	if s.NoAFC {
		return 0
	}
	return max(leastHz, min(perBaud*s.Baud, perShift*math.Abs(s.MarkHz-s.SpaceHz)))
}

// reachHz is how far from the centre of its channel a tone is followed. Even
// with AFC off it is not zero, as phase is of no use with a tone a hertz out.
func reachHz(s modem.Settings) float64 {
	const fineTuningHz, beyondPullInHz = 1.5, 20
	if s.NoAFC {
		return fineTuningHz
	}
	return pullInHz(s) + beyondPullInHz
}
