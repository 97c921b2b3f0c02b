package cw

import "math"

// keptLetters is more than the fastest sender fits into the longest wait for a decision.
const keptLetters = 24

// A quarter of the gaps after a letter end a word.
var logLetterShare, logWordShare = math.Log(0.75), math.Log(0.25)

// impossible is the score of a path that does not exist.
var impossible = math.Inf(-1)

// A letter is one sign as a path heard it.
type letter struct {
	start, end int64 // ticks
	pattern    pattern
	sound      sound   // filled in when the path is read
	signalOdds float32 // what it added to the path's score
	timingOdds float32 // how well its timing speaks for Morse
	dotTicks   float32

	// Sums over its marks.
	markTicks, markPower float32
	markRaw              rawLevel
}

// A path is one way to explain everything up to the start or the end of a
// mark. The zero path has heard nothing but noise.
type path struct {
	score   float64 // the log probability, beside that of noise alone
	fist    fist
	channel channelEstimate
	letters [keptLetters]letter // oldest first
}

// current is the letter under way.
func (p *path) current() *letter { return &p.letters[keptLetters-1] }

// lettersAfter returns the letters that lie mostly after the given tick.
func (p *path) lettersAfter(tick int64) []letter {
	for i, l := range &p.letters {
		if (l.start+l.end)/2 > tick {
			return p.letters[i:]
		}
	}
	return nil
}

// closedScore is the score if the current letter is complete.
func (p *path) closedScore() float64 { return p.score + tree[p.current().pattern].ends }

// expect tells how likely an interval of the kind is next, and how long.
func (p *path) expect(kind interval) lengthDensity {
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

// A step extends a path by one interval.
type step struct {
	kind   interval
	length float64 // the logarithm of its ticks
	timing float64 // the log density of that kind and length
	score  float64 // of the path with it
}

// add takes in what was heard during the step, and returns the new score.
func (s *step) add(fit float64) float64 {
	s.score += fit
	return s.score
}

// timingOdds is the log likelihood ratio of the step's length, as Morse against
// lengths that are spread evenly over a range of twenty to one.
func (s step) timingOdds() float32 {
	const logEvenDensity = -1.1 // ln(1 / ln 20)
	return float32(s.timing - logEvenDensity)
}

// keyDown ends a gap.
func (p *path) keyDown(now int64, gap step) {
	p.channel = p.channel.predict(now - p.current().end)
	if gap.kind == elementGap {
		p.current().signalOdds += float32(gap.score - p.score)
	} else {
		copy(p.letters[:], p.letters[1:])
		*p.current() = letter{start: now, pattern: noElements}
	}
	p.current().timingOdds += gap.timingOdds()
	p.score = gap.score
}

// keyUp ends a mark.
func (p *path) keyUp(now int64, mark step, heard *evidence) {
	p.channel.update(heard)
	p.channel = p.channel.predict(int64(heard.ticks))

	l := p.current()
	l.end = now
	l.pattern = l.pattern.then(mark.kind)
	l.dotTicks = float32(p.fist.dotTicks())
	l.signalOdds += float32(mark.score - p.score)
	l.timingOdds += mark.timingOdds()
	l.markTicks += heard.ticks
	l.markPower += heard.power
	l.markRaw.add(heard.raw)
	p.score = mark.score
}
