package cw

import (
	"math"

	"markspace/internal/dsp"
)

// A quarter of the gaps after a letter end a word.
var logLetterShare, logWordShare = math.Log(0.75), math.Log(0.25)

// impossible is the score of a path that does not exist.
var impossible = math.Inf(-1)

// A path is one way to explain everything up to the start or the end of a
// mark. The zero path has heard nothing but noise.
type path struct {
	score   float64 // the log probability, beside that of noise alone
	fist    fist
	channel channelEstimate
	letter  *letter // that of its last whole mark
}

// A step extends a path by one interval.
type step struct {
	kind   interval
	length float32 // the logarithm of its ticks, or zero for a pause
	timing float32 // the log density of that kind and length
	score  float64 // of the path with it
}

// timingOdds is the log likelihood ratio of the step's length, as Morse against
// lengths that are spread evenly over a range of twenty to one.
func (s step) timingOdds() float32 {
	const logEvenDensity = -1.1 // ln(1 / ln 20)
	return s.timing - logEvenDensity
}

// An openGap is a path whose key is up.
type openGap struct {
	path
	start       int64
	closedScore float64          // if its last letter is complete
	lengths     [3]lengthDensity // of a gap between elements, letters and words
}

// An openMark is a path whose key is down.
type openMark struct {
	path
	start   int64
	lengths [2]lengthDensity // of a dot and of a dash
	heard   evidence         // since the start
	least   float32          // the amplitude under which it is a poor mark of this sender's
	mostFit float32          // the most that what was heard can add to the score
	outlook float64          // the score with that, less what the mark has lost by being too long

	// What its letter will hold besides the mark.
	pattern                pattern
	signalOdds, timingOdds float32
	afterPause             bool
}

// keyDown makes m the path that follows g by a gap, with the sender's fist.
func (m *openMark) keyDown(g *openGap, now int64, gap step, units span) {
	*m = openMark{path: g.path, start: now, outlook: gap.score, pattern: noElements, timingOdds: gap.timingOdds()}
	m.score = gap.score
	m.channel.predict(now - g.start)
	m.least = m.channel.least()
	if gap.kind == elementGap {
		m.pattern, m.signalOdds = g.letter.pattern, float32(gap.score-g.score)
	}
	if m.afterPause = gap.length == 0; m.afterPause {
		m.channel.forgetPhase()
	} else {
		m.fist.update(gap.kind, gap.length, units)
	}
	m.expectMark()
}

func (m *openMark) expectMark() {
	m.lengths[dot] = m.fist.expect(dot, tree[m.pattern.then(dot)].reached)
	m.lengths[dash] = m.fist.expect(dash, tree[m.pattern.then(dash)].reached)
}

// mostFitAt is the most that the mark can add to the score, if it has this energy.
func (m *openMark) mostFitAt(energy float32) float32 {
	if m.channel.amplitude == 0 {
		return energy - outlierCost
	}
	// The energy that it lacks of the least amplitude counts against it.
	if least := m.least * m.heard.ticks / m.heard.unit; least*least*m.heard.ticks > energy {
		return least * (2*dsp.Sqrt(energy*m.heard.ticks) - least*m.heard.ticks)
	}
	return energy
}

// keyUp makes g the path that follows m by the end of its mark.
func (g *openGap) keyUp(m *openMark, now int64, mark step, units span, store *letterStore) {
	g.path, g.start = m.path, now
	g.score = mark.score
	g.fist.update(mark.kind, mark.length, units)
	g.channel.update(&m.heard)
	g.channel.predict(int64(m.heard.ticks))

	l := letter{earlier: m.letter, start: m.start}
	if m.pattern != noElements {
		l = *m.letter
	}
	l.end, l.judged = now, false
	l.pattern = m.pattern.then(mark.kind)
	l.dotTicks = g.fist.dotTicks()
	l.signalOdds += m.signalOdds + float32(mark.score-m.score)
	l.timingOdds += m.timingOdds + mark.timingOdds()
	l.markTicks += m.heard.ticks
	l.markPower += m.heard.power
	l.markRaw.add(m.heard.raw)
	g.letter = store.add(l)

	node := &tree[l.pattern]
	g.closedScore = g.score + node.ends
	g.lengths[0] = g.fist.expect(elementGap, node.goesOn)
	g.lengths[1] = g.fist.expect(letterGap, node.ends+logLetterShare)
	g.lengths[2] = g.fist.expect(wordGap, node.ends+logWordShare)
}
