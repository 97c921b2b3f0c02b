package sequence

import "math"

// An effort says how many hypotheses are followed.
type effort struct {
	beamWidth float32 // how far one may trail the best
	memory    int     // the last bits by which they are told apart
}

const longestMemory = 2

var (
	hasty    = effort{beamWidth: 8, memory: 1}
	thorough = effort{beamWidth: 11, memory: longestMemory}
)

var impossible = float32(math.Inf(-1))

// A frontier holds the hypotheses that wait to be extended, by the step that
// each has reached. Of those that meet in the same state, the best survives.
type frontier struct {
	ring       [overhang]bucket
	beamWidth  float32
	recentMask uint8
	best       []float32 // score by step, also of hypotheses that only pass it
}

type bucket struct {
	waiting [places << longestMemory]hypothesis
	slots   [places << longestMemory]uint8 // by state: the index in waiting, plus one
	count   uint8
}

func (f *frontier) reset(steps int, e effort) {
	for step := range f.ring {
		f.clear(step)
	}
	f.beamWidth, f.recentMask = e.beamWidth, 1<<e.memory-1
	f.best = sized(f.best, steps+1)
	for step := range f.best {
		f.best[step] = impossible
	}
}

// offer takes a hypothesis that has just been extended between two steps.
func (f *frontier) offer(h *hypothesis, from, to int) {
	if h.score < f.best[to]-f.beamWidth {
		return
	}
	b := &f.ring[uint(to)%overhang]
	slot := &b.slots[h.place<<longestMemory|h.recent&f.recentMask]
	switch {
	case *slot == 0:
		b.count++
		*slot = b.count
	case b.waiting[*slot-1].score >= h.score:
		return
	}
	b.waiting[*slot-1] = *h

	if h.score > f.best[to] {
		f.raiseBest(from, to, h.score)
	}
}

// raiseBest spreads a score over the steps on the way to it, so that
// hypotheses whose bits end at different steps can be compared.
func (f *frontier) raiseBest(from, to int, score float32) {
	f.best[to] = score
	slope := max(0, score-f.best[from]) / float32(to-from)
	for step := to - 1; step > from; step-- {
		if score -= slope; score > f.best[step] {
			f.best[step] = score
		}
	}
}

func (f *frontier) at(step int) []hypothesis {
	b := &f.ring[uint(step)%overhang]
	return b.waiting[:b.count]
}

func (f *frontier) clear(step int) {
	if b := &f.ring[uint(step)%overhang]; b.count > 0 {
		b.count = 0
		clear(b.slots[:])
	}
}
