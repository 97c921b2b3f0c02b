package identify

import (
	"math"

	"markspace/internal/tones"
	"markspace/modem"
)

const (
	// keptChars are ten seconds of RTTY, and more than it takes to recognize any mode.
	keptChars = 64
	// A ghost is ghostRatio weaker than its source, 9 dB, as the third harmonic of
	// a square wave is. Two receivers within pullInHz may be on the very same signal.
	ghostRatio, pullInHz = 8, 100
	// Two copies of one character end within sameCharSeconds, which is under half of any.
	sameCharSeconds = 0.04
	// A ghost has leastEchoShare of its characters from its source. Two stations that
	// idle or call CQ together share fewer, and part as soon as they give their calls.
	leastEchoShare = 0.6
)

// recentChars are the last characters of a track.
type recentChars struct {
	ring  [keptChars]modem.Char
	count int
}

func (r *recentChars) add(char modem.Char) {
	if char.Text != "" {
		r.ring[r.count%keptChars] = char
		r.count++
	}
}

// all are in the order of their coming, but for one step back once the ring is full.
func (r *recentChars) all() []modem.Char { return r.ring[:min(r.count, keptChars)] }

func (r *recentChars) last() (char modem.Char, ok bool) {
	return r.ring[(r.count+keptChars-1)%keptChars], r.count > 0
}

// meanConfidence is zero if there are none.
func (r *recentChars) meanConfidence() (mean float64) {
	for _, char := range r.all() {
		if !char.FramingError && !char.ParityError {
			mean += char.Confidence / float64(len(r.all()))
		}
	}
	return mean
}

// isGhostOf reports whether a new track says what another does, at the same moments.
// It is then a harmonic, a sideband or the image that unbalanced I and Q make.
func (t *track) isGhostOf(source *track) bool {
	isNear := source.number != 0 && math.Abs(tones.CentreHz(t.place())-tones.CentreHz(source.place())) < pullInHz
	if source == t || !isNear && source.power < ghostRatio*t.power {
		return false
	}
	var echoes float64
	for _, char := range t.recent.all() {
		for _, original := range source.recent.all() {
			if char.Code == original.Code && math.Abs(char.Time-original.Time) < sameCharSeconds {
				echoes++
				break
			}
		}
	}
	return echoes > leastEchoShare*float64(len(t.recent.all()))
}
