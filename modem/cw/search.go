package cw

import "math"

// trellisCount spaces the trellises 21 % apart.
const trellisCount = 13

// A search runs the trellises side by side.
type search struct {
	trellises []trellis
	letters   letterStore
	resting   openGap // the best path of all that is between letters
	record    float64 // the best closed score that any path has had
	now       int64   // the latest tick
}

// newSearch makes a search for the given speed, or for all if that is zero.
func newSearch(wpm, tickRate float64) *search {
	if wpm != 0 {
		return &search{trellises: []trellis{newTrellis(dotSeconds(wpm) * tickRate)}, now: -1}
	}
	s := &search{trellises: make([]trellis, trellisCount), now: -1}
	for i := range s.trellises {
		wpm := slowestWPM * math.Pow(fastestWPM/slowestWPM, float64(i)/(trellisCount-1))
		s.trellises[i] = newTrellis(dotSeconds(wpm) * tickRate)
	}
	return s
}

// advance takes the latest evidence. Letters that ended before the tick settled may be forgotten.
func (s *search) advance(tick *evidence, gain *agc, settled int64) {
	s.now++
	if s.letters.room() < len(s.trellises) { // each may add one
		s.collectLetters(settled)
	}
	for i := range s.trellises {
		s.trellises[i].advance(s, tick, gain)
	}
}

// collectLetters frees the letters to which no path leads.
func (s *search) collectLetters(settled int64) {
	s.letters.release()
	s.letters.retain(s.resting.letter, settled)
	for i := range s.trellises {
		t := &s.trellises[i]
		s.letters.retain(t.paused.letter, settled)
		for i := range t.gaps {
			s.letters.retain(t.gaps[i].letter, settled)
		}
		for _, marks := range [...][]openMark{t.marks, t.firstMarks} {
			for i := range marks {
				s.letters.retain(marks[i].letter, settled)
			}
		}
	}
}

// leader returns the best path of all, which is valid until the next tick, and its score.
func (s *search) leader() (*path, float64) {
	best, bestScore := &s.resting.path, s.resting.closedScore
	for i := range s.trellises {
		if p, score := s.trellises[i].leader(); score > bestScore {
			best, bestScore = p, score
		}
	}
	return best, bestScore
}
