package cw

import "math"

// trellisCount spaces the trellises 21 % apart.
const trellisCount = 13

// A search runs the trellises side by side.
type search struct {
	trellises []*trellis
	resting   path  // the best path of all that is between letters
	now       int64 // the latest tick
}

// newSearch makes a search for the given speed, or for all if that is zero.
func newSearch(wpm, tickRate float64) *search {
	if wpm != 0 {
		return &search{trellises: []*trellis{newTrellis(dotSeconds(wpm) * tickRate)}, now: -1}
	}
	s := &search{now: -1}
	for i := range trellisCount {
		wpm := slowestWPM * math.Pow(fastestWPM/slowestWPM, float64(i)/(trellisCount-1))
		s.trellises = append(s.trellises, newTrellis(dotSeconds(wpm)*tickRate))
	}
	return s
}

// advance takes the latest evidence.
func (s *search) advance(tick *evidence, gain *agc) {
	s.now++
	for _, t := range s.trellises {
		t.advance(s.now, tick, gain, &s.resting)
		if t.paused.closedScore() > s.resting.closedScore() {
			s.resting = t.paused
		}
	}
}

// leader returns the best path of all, which is valid until the next tick, and its score.
func (s *search) leader() (*path, float64) {
	best, bestScore := &s.resting, s.resting.closedScore()
	for _, t := range s.trellises {
		if p, score := t.leader(); score > bestScore {
			best, bestScore = p, score
		}
	}
	return best, bestScore
}
