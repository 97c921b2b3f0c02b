package sequence

import "math"

// A beam says how many hypotheses are followed.
type beam struct {
	width  float32 // how far one may trail the best
	memory int     // the last bits by which they are told apart
}

const longestMemory = 2

var (
	narrowBeam = beam{width: 8, memory: 1}
	wideBeam   = beam{width: 11, memory: longestMemory} // flat from 8 to 15
)

var impossible = float32(math.Inf(-1))

// survivors holds the hypotheses that wait to be extended, by the step that
// each has reached. Of those that meet in the same state, the best survives.
type survivors struct {
	ring       [overhang]bucket
	width      float32
	recentMask uint8
	best       []float32 // score by step, also of hypotheses that only pass it
}

type bucket struct {
	waiting [places << longestMemory]hypothesis
	slots   [places << longestMemory]uint8 // by state: the index in waiting, plus one
	count   uint8
}

func (s *survivors) reset(steps int, b beam) {
	for step := range s.ring {
		s.clear(step)
	}
	s.width, s.recentMask = b.width, 1<<b.memory-1
	s.best = sized(s.best, steps+1)
	for step := range s.best {
		s.best[step] = impossible
	}
}

// offer takes a hypothesis that has just been extended between two steps.
func (s *survivors) offer(h *hypothesis, from, to int) {
	if h.score < s.best[to]-s.width {
		return
	}
	b := &s.ring[uint(to)%overhang]
	slot := &b.slots[h.place<<longestMemory|h.recent&s.recentMask]
	switch {
	case *slot == 0:
		b.count++
		*slot = b.count
	case b.waiting[*slot-1].score >= h.score:
		return
	}
	b.waiting[*slot-1] = *h

	if h.score > s.best[to] {
		s.raiseBest(from, to, h.score)
	}
}

// raiseBest spreads a score over the steps on the way to it, so that
// hypotheses whose bits end at different steps can be compared.
func (s *survivors) raiseBest(from, to int, score float32) {
	s.best[to] = score
	slope := max(0, score-s.best[from]) / float32(to-from)
	for step := to - 1; step > from; step-- {
		if score -= slope; score > s.best[step] {
			s.best[step] = score
		}
	}
}

func (s *survivors) at(step int) []hypothesis {
	b := &s.ring[uint(step)%overhang]
	return b.waiting[:b.count]
}

func (s *survivors) clear(step int) {
	if b := &s.ring[uint(step)%overhang]; b.count > 0 {
		b.count = 0
		clear(b.slots[:])
	}
}
