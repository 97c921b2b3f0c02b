package cw

import "math"

const (
	// fadePerTick is how fast the amplitude's variance grows, beside its square.
	fadePerTick = 0.0004
	// surprise is the cost of a mark whose amplitude has nothing to do with the last.
	surprise = 6
)

// A strength is what a path knows of its signal's amplitude: a Kalman filter.
// The zero value knows nothing.
type strength struct {
	amplitude, variance float64
}

// faded is what is still known so many ticks later.
func (s strength) faded(ticks int64) strength {
	s.variance += s.amplitude * s.amplitude * fadePerTick * float64(ticks)
	return s
}

// judge returns the log likelihood ratio of a mark against noise, and the
// strength with that mark taken in.
//
// A perfect fit would score the mark's energy. From that go the prices of
// fitting its phase and its amplitude, and of the amplitude's miss.
func (s strength) judge(energy, ticks float64) (float64, strength) {
	amplitude, blur := math.Sqrt(energy/ticks), 1/(2*ticks)
	miss, doubt := amplitude-s.amplitude, s.variance+blur
	fit := energy - math.Log(1+4*math.Pi*energy)/2
	cost := (miss*miss/doubt + math.Log(doubt/blur)) / 2
	if s.amplitude == 0 || cost > surprise {
		return fit - surprise, strength{amplitude, blur}
	}
	gain := s.variance / doubt
	return fit - cost, strength{s.amplitude + gain*miss, gain * blur}
}

// leastCost is about the least by which judge falls short of the energy.
func (s strength) leastCost() float64 {
	if s.amplitude == 0 {
		return surprise + 1
	}
	return 1
}
