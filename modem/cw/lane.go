package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// laneSlack is the factor by which a path's speed may stray from its lane's.
	laneSlack = 1.22
	// leastCellsPerDot is how finely a lane places edges, where the ticks allow.
	leastCellsPerDot = 6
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
	newcomerCost = 5
	// Static and speech are full of both, so they count against the rhythm too.
	pauseTiming    = -2.5
	newcomerTiming = -3
	// beam is how far a path may fall behind the resting one before it is dropped.
	beam = 12
)

// A cell is a few ticks, and the best paths that have an edge at their end.
type cell struct {
	end      int64
	evidence evidence

	keyedDown path
	marks     [2]expectation // what that expects next
	keyedUp   path
	gaps      [3]expectation
}

// A lane is a Viterbi search for senders near one speed. Paths at other speeds
// have lanes of their own, so the best of the moment cannot crowd them out.
type lane struct {
	standard    fist
	units       span
	cellTicks   int
	cellsPerDot float64
	logCell     float64   // the width that turns a density into a probability
	logOf       []float64 // by ticks

	cells    dsp.History[*cell]
	gathered evidence // since the last cell
	cellEnd  int64
	paused   path // the best that has been silent for a pause
}

func newLane(dotTicks float64) *lane {
	cellTicks := max(1, int(dotTicks/leastCellsPerDot))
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
func (l *lane) advance(now int64, tick *evidence, m *meter, resting *path) {
	if now%int64(l.cellTicks) == 0 {
		// Ending cells on the signal's own edges lets a slow lane fit as
		// closely as a fast one.
		l.cellEnd = now + int64(m.nextEdge(l.cellTicks))
	}
	l.gathered.add(tick)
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
		best      = step{score: floor}
		from      *cell
		bestHeard evidence
	)
	cells, shortest := l.latest(longestMark), l.cellsIn(shortestInterval)
	heard := l.gathered
	for i := len(cells) - 1; i >= 0; i-- {
		if i < len(cells)-1 {
			heard.add(&cells[i+1].evidence)
		}
		// Most starts could not win even with a perfect fit, and are dropped cheaply.
		before := &cells[i].keyedDown
		bestFit := before.tone.bestFit(&heard)
		if len(cells)-i < shortest || before.score+bestFit <= best.score {
			continue
		}
		mark := l.likeliest(before, cells[i].marks[:], now-cells[i].end)
		if mark.score+bestFit <= best.score {
			continue
		}
		if mark.score += before.tone.fit(&heard); mark.score > best.score {
			best, from, bestHeard = mark, cells[i], heard
		}
	}

	p := &c.keyedUp
	if from == nil {
		p.score = impossible
		return
	}
	*p = from.keyedDown
	p.fist.learn(best.kind, best.length, l.units)
	p.keyUp(now, best, &bestHeard)
	c.gaps = [...]expectation{p.expect(elementGap), p.expect(letterGap), p.expect(wordGap)}
}

// endGap gives c the best path whose mark starts now.
func (l *lane) endGap(c *cell, now int64, resting *path) {
	resumed := step{kind: wordGap, timing: pauseTiming, score: l.paused.closedScore() - pauseCost}
	newcomer := step{kind: wordGap, timing: newcomerTiming, score: resting.closedScore() - pauseCost - newcomerCost}
	var (
		best = step{score: max(resumed.score, newcomer.score)}
		from *cell
	)
	cells := l.cells.Values()
	for i := len(cells) - l.cellsIn(shortestInterval); i > 0; i-- { // cells[0] is c itself
		before := &cells[i].keyedUp
		if before.score <= best.score {
			continue
		}
		if gap := l.likeliest(before, cells[i].gaps[:], now-cells[i].end); gap.score > best.score {
			best, from = gap, cells[i]
		}
	}

	p := &c.keyedDown
	switch {
	case from != nil:
		*p = from.keyedUp
		p.fist.learn(best.kind, best.length, l.units)
	case resumed.score >= newcomer.score:
		*p, best = l.paused, resumed
	default:
		*p, best = *resting, newcomer
		p.fist, p.tone = l.standard, tone{}
	}
	p.keyDown(now, best)
	c.marks = [...]expectation{p.expect(dot), p.expect(dash)}
}

// likeliest is the best step for a path by an interval of so many ticks, going
// by its length alone.
func (l *lane) likeliest(p *path, expected []expectation, ticks int64) step {
	best := step{length: l.logOf[ticks], timing: impossible}
	for i := range expected {
		if timing := expected[i].fit(best.length); timing > best.timing {
			best.kind, best.timing = expected[i].kind, timing
		}
	}
	// The density is that of the logarithm, on whose scale a cell is the
	// narrower the longer the interval.
	best.score = p.score + best.timing + l.logCell - best.length
	return best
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
