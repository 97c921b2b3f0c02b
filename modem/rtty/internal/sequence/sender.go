package sequence

import "markspace/modem"

// A sender is all that is believed about a station and the path from it.
type sender struct {
	tuning
	timing
	phasing
	levels
	charsHeard int
	fits       int // how often it has been fitted
}

// reachHz is how far from its setting a tone is followed.
func reachHz(s modem.Settings) float64 {
	const driftHz = 20
	if s.NoAFC {
		return 0
	}
	return pullInHz(s) + driftHz
}

// pullInHz is how far from its setting a tone is looked for.
func pullInHz(s modem.Settings) float64 {
	const leastHz, perBaud = 40, 0.4
	if s.NoAFC {
		return 0
	}
	return max(leastHz, perBaud*s.Baud)
}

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

// young reports whether too few characters have been heard to rely on the fit.
func (s *sender) young() bool { return s.charsHeard < 24 }
