package cw

import (
	"math"

	"markspace/internal/dsp"
)

var (
	// pauseCost is the price of a mark at any one place in a long silence.
	pauseCost = 8.0
	// newcomerCost is added when the mark comes from another sender.
	newcomerCost = 6.0
	// cellsPerDot is how finely a lane places edges, where the ticks allow.
	cellsPerDot = 6.0
)

const (
	// laneSlack is how far, as a logarithm, a path's speed may stray from its lane's.
	laneSlack = 0.2

	// The lengths that a lane tries, in its dots.
	shortestInterval = 0.35
	longestMark      = 6
	longestGap       = 11
	shortestPause    = 2.5
)

// A cell is a few ticks, and the best paths that have an edge at their end.
type cell struct {
	end      int64
	evidence evidence

	keyedDown, keyedUp path
	expected           [intervals]expectation // marks after keyedDown, gaps after keyedUp
}

// A lane is a Viterbi search for senders near one speed. Paths at other speeds
// have lanes of their own, so the best of the moment cannot crowd them out.
type lane struct {
	dotTicks  float64
	speeds    span
	cellTicks int
	logTicks  []float64

	cells    dsp.History[cell]
	gathered evidence // since the last cell
	cellEnd  int64
	paused   path // the best path that is between letters
}

func newLane(dotTicks float64) *lane {
	l := &lane{
		dotTicks:  dotTicks,
		speeds:    span{math.Log(dotTicks) - laneSlack, math.Log(dotTicks) + laneSlack},
		cellTicks: max(1, int(dotTicks/cellsPerDot)),
		paused:    path{score: impossible},
	}
	depth := l.cellsIn(longestGap)
	l.cells = dsp.NewHistory[cell](depth)
	for range depth {
		l.cells.Push(cell{end: -1, keyedDown: l.paused, keyedUp: l.paused})
	}
	for ticks := range (depth + 2) * l.cellTicks {
		l.logTicks = append(l.logTicks, math.Log(float64(ticks)/float64(l.cellTicks)))
	}
	l.speeds.least -= math.Log(float64(l.cellTicks))
	l.speeds.most -= math.Log(float64(l.cellTicks))
	return l
}

func (l *lane) cellsIn(dots float64) int {
	return int(math.Round(dots * l.dotTicks / float64(l.cellTicks)))
}

// advance takes a tick. A newcomer would follow the path resting.
func (l *lane) advance(now int64, tick evidence, m *meter, resting *path) {
	if now%int64(l.cellTicks) == 0 {
		best := float32(-1)
		for later := range l.cellTicks {
			if steepness := m.steepness(later); steepness > best {
				best, l.cellEnd = steepness, now+int64(later)
			}
		}
	}
	l.gathered.add(tick)
	if now != l.cellEnd {
		return
	}

	cells := l.cells.Values()
	if p := &cells[len(cells)-l.cellsIn(shortestPause)].keyedUp; p.closedScore() > l.paused.closedScore() {
		l.paused = *p
	}
	next := cell{end: now, evidence: l.gathered, keyedUp: l.endMark(now), keyedDown: l.endGap(now, resting)}
	for kind := range intervals {
		if kind <= dash {
			next.expected[kind] = next.keyedDown.fist.expect(kind)
		} else {
			next.expected[kind] = next.keyedUp.fist.expect(kind)
		}
	}
	l.cells.Push(next)
	l.gathered = evidence{}
}

// endMark finds the best path whose mark ends now.
func (l *lane) endMark(now int64) path {
	var (
		best         = impossible
		from         *cell
		bestKind     interval
		bestStrength strength
	)
	cells, mark := l.cells.Values(), l.gathered
	shortest := l.cellsIn(shortestInterval)
	for age := range l.cellsIn(longestMark) {
		start := &cells[len(cells)-1-age]
		before, heard := &start.keyedDown, mark
		mark.add(start.evidence)
		if age+1 < shortest || before.score == impossible {
			continue
		}
		length, kind, timing := l.logTicks[now-start.end], dot, impossible
		for _, k := range [...]interval{dot, dash} {
			if fit := start.expected[k].logDensity(length) + tree[before.current.pattern.then(k)].reached; fit > timing {
				kind, timing = k, fit
			}
		}
		amplitude := heard.amplitude()
		if before.score+timing+amplitude*amplitude*heard.weight <= best {
			continue // not even a perfect fit would win
		}
		fit, learnt := before.strength.judge(amplitude, heard.weight)
		if score := before.score + timing + fit; score > best {
			best, from, bestKind, bestStrength = score, start, kind, learnt
		}
	}
	if from == nil {
		return path{score: impossible}
	}
	p := from.keyedDown
	p.rescore(best)
	p.fist.learn(bestKind, l.logTicks[now-from.end], l.speeds)
	p.strength = bestStrength.faded(now - from.end)
	p.current.pattern = p.current.pattern.then(bestKind)
	p.current.end = now
	p.current.amplitude = float32(p.strength.amplitude)
	p.current.dotTicks = float32(math.Exp(p.fist.dot+(p.fist.shape[dot]+2*p.fist.shape[elementGap]+p.fist.shape[dash]-math.Log(3))/4)) * float32(l.cellTicks)
	return p
}

// endGap finds the best path whose mark starts now.
func (l *lane) endGap(now int64, resting *path) path {
	var (
		best     = impossible
		from     *cell
		bestKind interval
	)
	cells := l.cells.Values()
	for i := range len(cells) - l.cellsIn(shortestInterval) + 1 {
		start := &cells[i]
		before := &start.keyedUp
		if before.score <= best {
			continue
		}
		length, node := l.logTicks[now-start.end], &tree[before.current.pattern]
		for kind := elementGap; kind < intervals; kind++ {
			score := before.score + start.expected[kind].logDensity(length)
			if kind == elementGap {
				score += node.goesOn
			} else {
				score += node.ends
			}
			if score > best {
				best, from, bestKind = score, start, kind
			}
		}
	}

	resumed, newcomer := l.paused.closedScore()-pauseCost, resting.closedScore()-pauseCost-newcomerCost
	var p path
	switch {
	case best >= resumed && best >= newcomer:
		p = from.keyedUp
		p.strength = p.strength.faded(now - from.end)
		p.fist.learn(bestKind, l.logTicks[now-from.end], l.speeds)
		if bestKind != elementGap {
			p.openLetter(now)
		}
		p.rescore(best)
	case resumed >= newcomer:
		p = l.paused
		p.strength = p.strength.faded(now - p.current.end)
		p.openLetter(now)
		p.score = resumed
	default:
		p = *resting
		p.fist, p.strength = newFist(l.dotTicks/float64(l.cellTicks)), strength{}
		p.openLetter(now)
		p.score = newcomer
	}
	return p
}

// leader returns the best path whose last mark has ended, and its score.
func (l *lane) leader() (*path, float64) {
	best, bestScore := &l.paused, l.paused.closedScore()
	cells := l.cells.Values()
	for i := len(cells) - l.cellsIn(shortestPause); i < len(cells); i++ {
		if p := &cells[i].keyedUp; p.score > bestScore {
			best, bestScore = p, p.score
		}
	}
	return best, bestScore
}
