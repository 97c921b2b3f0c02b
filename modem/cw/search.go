package cw

import "math"

// laneCount spaces the lanes 21 % apart.
const laneCount = 13

// A search runs the lanes side by side.
type search struct {
	lanes   []*lane
	resting path  // the best path of all that is between letters
	now     int64 // the latest tick
}

// newSearch makes a search for the given speed, or for all if that is zero.
func newSearch(wpm, tickRate float64) *search {
	if wpm != 0 {
		return &search{lanes: []*lane{newLane(dotSeconds(wpm) * tickRate)}, now: -1}
	}
	s := &search{now: -1}
	for i := range laneCount {
		wpm := slowestWPM * math.Pow(fastestWPM/slowestWPM, float64(i)/(laneCount-1))
		s.lanes = append(s.lanes, newLane(dotSeconds(wpm)*tickRate))
	}
	return s
}

// advance takes the meter's latest evidence.
func (s *search) advance(tick *evidence, m *meter) {
	s.now++
	for _, l := range s.lanes {
		l.advance(s.now, tick, m, &s.resting)
		if l.paused.closedScore() > s.resting.closedScore() {
			s.resting = l.paused
		}
	}
}

// leader returns the best path of all, which is valid until the next tick.
func (s *search) leader() *path {
	best, bestScore := &s.resting, s.resting.closedScore()
	for _, l := range s.lanes {
		if p, score := l.leader(); score > bestScore {
			best, bestScore = p, score
		}
	}
	return best
}
