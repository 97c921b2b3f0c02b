package cw

import "math"

const (
	// A keyed tone's sidebands fall with the square of the distance. Those of 50 wpm
	// stay under (sidebandHz / distance)² of its power.
	sidebandHz = 15
	// An answer begins when the last station has stopped, so the spectrum holds both
	// for framesKept at most. A tone that is heard beside the station for longer is a neighbour.
	neighbourFrames = framesKept + 2*lockFrames
	// It is remembered for 30 s after that, which outlasts the pause between two calls.
	rememberedFrames = 30 * leastTickRate / hopTicks
)

// sidebandShare is the most of a keyed tone's power that shows so far from it.
func sidebandShare(distanceHz float64) float32 {
	return float32(sidebandHz * sidebandHz / (distanceHz * distanceHz))
}

// neighbours are the tones that have been keyed at the same time as the station
// on the given tone. The tuner does not go to them when that pauses.
type neighbours struct {
	together   [bins]int16 // frames for which a bin has been heard beside the station
	remembered [bins]int16 // frames for which it is still a neighbour's
}

// update takes in a new frame, and the pitch that the tuner is on.
func (n *neighbours) update(s *spectrum, pitchHz float64) {
	own := s.keyed[s.binOf(pitchHz)]
	isHeard := math.Abs(pitchHz) <= sameHz && own > prominence*s.noise
	for bin, keyed := range &s.keyed {
		n.remembered[bin] = max(n.remembered[bin]-1, 0)
		distanceHz := math.Abs(s.offsetOf(bin) - pitchHz)
		if !isHeard || distanceHz <= nearHz || keyed <= prominence*s.noise || keyed <= own*sidebandShare(distanceHz) {
			n.together[bin] = 0
		} else if n.together[bin] = min(n.together[bin]+1, neighbourFrames); n.together[bin] == neighbourFrames {
			n.remembered[bin] = rememberedFrames
		}
	}
}

// hold tells whether a bin is a neighbour's.
func (n *neighbours) hold(bin int) bool { return n.remembered[bin] > 0 }
