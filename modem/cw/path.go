package cw

import "math"

// keptLetters is more than the fastest sender fits into the wait for a decision.
const keptLetters = 16

// A letter is one sign as a path heard it.
type letter struct {
	pattern    pattern
	start, end int64   // ticks
	support    float32 // the log likelihood ratio against noise, timing included
	amplitude  float32
	dotTicks   float32
}

// A path is one way to explain everything up to the start or the end of a mark.
type path struct {
	score    float64 // the log probability, beside that of noise alone
	fist     fist
	strength strength

	current letter
	earlier [keptLetters]letter // oldest first
}

var impossible = math.Inf(-1)

// closedScore is the score if the current letter is complete.
func (p *path) closedScore() float64 {
	if p.current.pattern == 0 { // nothing has been heard yet
		return p.score
	}
	return p.score + tree[p.current.pattern].ends
}

// openLetter closes the current letter and starts the next.
func (p *path) openLetter(now int64) {
	copy(p.earlier[:], p.earlier[1:])
	p.earlier[keptLetters-1] = p.current
	p.current = letter{pattern: noElements, start: now}
}

// rescore sets the score, and credits the change to the current letter.
func (p *path) rescore(score float64) {
	p.current.support += float32(score - p.score)
	p.score = score
}
