package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// laneSlack is the factor by which a path's speed may stray from its lane's.
	laneSlack = 1.22
	// cellsPerDot is how finely a lane places edges, where the ticks allow.
	cellsPerDot = 6
	// edgeCells credits a path with its near twins, which differ by a cell at
	// one edge and which a Viterbi search throws away.
	edgeCells = 1.5

	// The lengths that a lane tries, in its dots. A pause is a gap of any length.
	shortestInterval = 0.35
	longestMark      = 6
	longestGap       = 11
	shortestPause    = 2.5

	// pauseCost is the price of ending a pause at any one cell, and
	// newcomerCost is added if another sender ends it.
	pauseCost    = 8
	newcomerCost = 6
	// beam is how far a path may fall behind the resting one before it is dropped.
	beam = 18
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
	standard    fist
	units       span
	cellTicks   int
	cellsPerDot float64
	logCell     float64   // turns a density for each tick into a probability for a cell
	logOf       []float64 // by ticks

	cells    dsp.History[*cell]
	gathered evidence // since the last cell
	cellEnd  int64
	paused   path // the best that has been silent for a pause
}

func newLane(dotTicks float64) *lane {
	cellTicks := max(1, int(dotTicks/cellsPerDot))
	l := &lane{
		standard:    newFist(dotTicks),
		units:       logSpan(dotTicks/laneSlack, dotTicks*laneSlack),
		cellTicks:   cellTicks,
		cellsPerDot: dotTicks / float64(cellTicks),
		logCell:     math.Log(float64(cellTicks) * edgeCells),
		paused:      path{score: impossible},
	}
	depth := l.cellsIn(longestGap)
	l.cells = dsp.NewHistory[*cell](depth)
	for range depth {
		l.cells.Push(&cell{keyedDown: l.paused, keyedUp: l.paused})
	}
	for ticks := range (depth + 1) * cellTicks {
		l.logOf = append(l.logOf, math.Log(float64(ticks)))
	}
	return l
}

func (l *lane) cellsIn(dots float64) int { return int(dots*l.cellsPerDot + 0.5) }

// latest returns the cells of the last so many dots, oldest first.
func (l *lane) latest(dots float64) []*cell {
	cells := l.cells.Values()
	return cells[len(cells)-l.cellsIn(dots):]
}

// advance takes the meter's latest evidence. A newcomer would follow the path resting.
func (l *lane) advance(now int64, tick evidence, m *meter, resting *path) {
	if now%int64(l.cellTicks) == 0 {
		// Ending cells on the signal's own edges lets a slow lane fit as
		// closely as a fast one.
		l.cellEnd = now + int64(m.nextEdge(l.cellTicks))
	}
	l.gathered = l.gathered.plus(tick)
	if now != l.cellEnd {
		return
	}
	if p := &l.latest(shortestPause)[0].keyedUp; p.closedScore() > l.paused.closedScore() {
		l.paused = *p
	}

	c := l.cells.Values()[0] // the oldest is used again
	l.endMark(c, now, resting.closedScore()-beam)
	l.endGap(c, now, resting)
	c.end, c.evidence, l.gathered = now, l.gathered, evidence{}
	l.cells.Push(c)
}

// endMark gives c the best path whose mark ends now, if that scores above floor.
func (l *lane) endMark(c *cell, now int64, floor float64) {
	var (
		best     = floor
		from     *cell
		bestKind interval
		bestMark evidence
	)
	cells, shortest := l.latest(longestMark), l.cellsIn(shortestInterval)
	mark := l.gathered
	for i := len(cells) - 1; i >= 0; mark, i = mark.plus(cells[i].evidence), i-1 {
		start := cells[i]
		before := &start.keyedDown
		bestFit := before.tone.bestFit(mark)
		if len(cells)-i < shortest || before.score+bestFit <= best {
			continue
		}
		kind, timing := start.likeliest(dot, dash, l.logOf[now-start.end])
		score := before.score + timing + l.logCell
		if score+bestFit <= best {
			continue // not even a perfect fit would win
		}
		if score += before.tone.fit(mark); score > best {
			best, from, bestKind, bestMark = score, start, kind, mark
		}
	}
	if from == nil {
		c.keyedUp.score = impossible
		return
	}
	p := &c.keyedUp
	*p = from.keyedDown
	p.fist.learn(bestKind, l.logOf[now-from.end], l.units)
	p.keyUp(now, bestKind, best, bestMark)
	c.expect(p, elementGap, wordGap)
}

// endGap gives c the best path whose mark starts now.
func (l *lane) endGap(c *cell, now int64, resting *path) {
	resumed := l.paused.closedScore() - pauseCost
	newcomer := resting.closedScore() - pauseCost - newcomerCost
	var (
		best     = max(resumed, newcomer)
		from     *cell
		bestKind = wordGap
	)
	cells := l.cells.Values()
	for i := len(cells) - l.cellsIn(shortestInterval); i > 0; i-- {
		start := cells[i]
		if start.keyedUp.score <= best {
			continue
		}
		kind, timing := start.likeliest(elementGap, wordGap, l.logOf[now-start.end])
		if score := start.keyedUp.score + timing + l.logCell; score > best {
			best, from, bestKind = score, start, kind
		}
	}

	p := &c.keyedDown
	switch {
	case from != nil:
		*p = from.keyedUp
		p.fist.learn(bestKind, l.logOf[now-from.end], l.units)
	case resumed >= newcomer:
		*p = l.paused
	default:
		*p = *resting
		p.fist, p.tone = l.standard, tone{}
	}
	p.keyDown(now, bestKind, best)
	c.expect(p, dot, dash)
}

// expect notes what the path expects of the kinds from first to last.
func (c *cell) expect(p *path, first, last interval) {
	for kind := first; kind <= last; kind++ {
		c.expected[kind] = p.expect(kind)
	}
}

// likeliest picks, of the kinds from first to last, the one that best explains
// an interval of the given log length that starts at this cell's end.
func (c *cell) likeliest(first, last interval, length float64) (kind interval, fit float64) {
	kind, fit = first, c.expected[first].fit(length)
	for other := first + 1; other <= last; other++ {
		if otherFit := c.expected[other].fit(length); otherFit > fit {
			kind, fit = other, otherFit
		}
	}
	return kind, fit
}

// leader returns the lane's best path and its score at this tick.
func (l *lane) leader() (best *path, bestScore float64) {
	best, bestScore = &l.paused, l.paused.closedScore()
	cells := l.latest(shortestPause)
	for i, c := range cells {
		score := c.keyedUp.score
		if i == len(cells)-1 && l.gathered.ticks > 0 {
			score += l.gathered.energy() // its mark may be going on
		}
		if score > bestScore {
			best, bestScore = &c.keyedUp, score
		}
	}
	return best, bestScore
}
