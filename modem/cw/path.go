package cw

import "math"

// keptLetters is more than the fastest sender fits into the wait for a decision.
const keptLetters = 12

// wordShare is how many of the gaps after a letter end a word.
const wordShare = 0.25

// impossible is the score of a path that does not exist.
var impossible = math.Inf(-1)

// A letter is one sign as a path heard it.
type letter struct {
	start, end int64 // ticks
	pattern    pattern
	support    float32 // what it added to the path's score
	dotTicks   float32

	markTicks, markPower float32 // sums over its marks
}

// A path is one way to explain everything up to the start or the end of a
// mark. The zero path has heard nothing but noise.
type path struct {
	score   float64 // the log probability, beside that of noise alone
	fist    fist
	tone    tone
	letters [keptLetters]letter // oldest first
}

// current is the letter under way.
func (p *path) current() *letter { return &p.letters[keptLetters-1] }

// closedScore is the score if the current letter is complete.
func (p *path) closedScore() float64 { return p.score + tree[p.current().pattern].ends }

// expect tells how likely an interval of the kind is next, and how long.
func (p *path) expect(kind interval) expectation {
	pattern := p.current().pattern
	switch kind {
	case elementGap:
		return p.fist.expect(kind, tree[pattern].goesOn)
	case letterGap:
		return p.fist.expect(kind, tree[pattern].ends+logLetterShare)
	case wordGap:
		return p.fist.expect(kind, tree[pattern].ends+logWordShare)
	}
	return p.fist.expect(kind, tree[pattern.then(kind)].reached)
}

var logLetterShare, logWordShare = math.Log(1 - wordShare), math.Log(wordShare)

// keyDown ends a gap of the given kind.
func (p *path) keyDown(now int64, gap interval, score float64) {
	p.tone = p.tone.faded(now - p.current().end)
	if gap == elementGap {
		p.current().support += float32(score - p.score)
	} else {
		copy(p.letters[:], p.letters[1:])
		*p.current() = letter{start: now, pattern: noElements}
	}
	p.score = score
}

// keyUp ends a mark of the given kind.
func (p *path) keyUp(now int64, element interval, score float64, mark evidence) {
	p.tone.learn(mark)
	p.tone = p.tone.faded(int64(mark.ticks))

	l := p.current()
	l.end = now
	l.dotTicks = float32(p.fist.dotTicks())
	l.pattern = l.pattern.then(element)
	l.support += float32(score - p.score)
	l.markTicks += mark.ticks
	l.markPower += mark.power
	p.score = score
}
