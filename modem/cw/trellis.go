package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// speedSlack is the factor by which a path's speed may stray from that of
	// its trellis: as far as the next one's.
	speedSlack = 1.22
	// leastCellsPerDot is how finely a trellis places edges, where the ticks allow.
	// From 5 to 6 copy is the same, and the work grows with its square.
	leastCellsPerDot = 5.3
	// edgeCells credits a path with its near twins, which differ by a cell at
	// one edge and which a Viterbi search throws away.
	edgeCells = 1.5

	// The lengths that a trellis tries, in its dots. A pause is a gap of any length.
	shortestInterval = 0.35
	longestMark      = 6
	longestGap       = 11
	shortestPause    = 2.5

	// pauseCost is the price of ending a pause at any one cell, and
	// newSenderCost is added if another sender ends it.
	pauseCost     = 8
	newSenderCost = 8
	// Static and speech are full of both, so they count against the timing too.
	pauseTiming     = -2.5
	newSenderTiming = -3
	// beam is how far a path may fall behind the resting one before it is dropped.
	beam = 12
)

// A cell is a few ticks, and the best paths that have an edge at their end.
type cell struct {
	end      int64
	evidence evidence

	// Only a mark's strength can show whose it is, so a new sender is kept beside
	// the best path that goes on, until the mark has ended.
	newSenderScore float64
	keyedDown      path
	marks          [2]lengthDensity // what that expects next
	resting        path             // what the new sender follows

	gaps    [3]lengthDensity // what keyedUp expects next
	keyedUp path
}

// A trellis is a Viterbi search for senders near one speed. Paths at other speeds
// have trellises of their own, so the best of the moment cannot crowd them out.
type trellis struct {
	standard    fist
	firstMarks  [2]lengthDensity // what that expects of a new sender
	units       span
	cellTicks   int
	cellsPerDot float64
	logCell     float64   // the width that turns a density into a probability
	logOf       []float64 // by ticks

	cells    dsp.History[*cell]
	upScores dsp.History[float64] // those of the cells' keyedUp, side by side for the processor's cache
	gathered evidence             // since the last cell
	cellEnd  int64
	paused   path // the best that has been silent for a pause
}

func newTrellis(dotTicks float64) *trellis {
	cellTicks := max(1, int(dotTicks/leastCellsPerDot))
	t := &trellis{
		standard:    newFist(dotTicks),
		units:       logSpan(dotTicks/speedSlack, dotTicks*speedSlack),
		cellTicks:   cellTicks,
		cellsPerDot: dotTicks / float64(cellTicks),
		logCell:     math.Log(float64(cellTicks) * edgeCells),
		paused:      path{score: impossible},
	}
	for i, kind := range [...]interval{dot, dash} {
		t.firstMarks[i] = t.standard.expect(kind, tree[noElements.then(kind)].reached)
	}
	depth := t.cellsIn(longestGap)
	t.cells = dsp.NewHistory[*cell](depth)
	t.upScores = dsp.NewHistory[float64](depth)
	for range depth {
		t.upScores.Push(impossible)
		t.cells.Push(&cell{newSenderScore: impossible, keyedDown: t.paused, keyedUp: t.paused})
	}
	for ticks := range (depth + 1) * cellTicks {
		t.logOf = append(t.logOf, math.Log(float64(ticks)))
	}
	return t
}

func (t *trellis) cellsIn(dots float64) int { return int(dots*t.cellsPerDot + 0.5) }

// latest returns the cells of the last so many dots, oldest first.
func (t *trellis) latest(dots float64) []*cell {
	cells := t.cells.Values()
	return cells[len(cells)-t.cellsIn(dots):]
}

// advance takes the latest evidence. A new sender would follow the path resting.
func (t *trellis) advance(now int64, tick *evidence, gain *agc, resting *path) {
	if now%int64(t.cellTicks) == 0 {
		// Ending cells on the signal's own edges lets a slow trellis fit as
		// closely as a fast one.
		t.cellEnd = now + int64(gain.nextEdge(t.cellTicks))
	}
	t.gathered.add(tick)
	if now != t.cellEnd {
		return
	}
	if p := &t.latest(shortestPause)[0].keyedUp; p.closedScore() > t.paused.closedScore() {
		t.paused = *p
	}

	c := t.cells.Values()[0] // the oldest is used again
	t.endMark(c, now, resting.closedScore()-beam)
	t.endGap(c, now, resting)
	c.end, c.evidence, t.gathered = now, t.gathered, evidence{}
	t.cells.Push(c)
	t.upScores.Push(c.keyedUp.score)
}

// endMark gives c the best path whose mark ends now, if that scores above floor.
func (t *trellis) endMark(c *cell, now int64, floor float64) {
	var (
		best      = step{score: floor}
		from      *cell
		isNew     bool // its sender
		bestHeard evidence
	)
	cells, shortest := t.latest(longestMark), t.cellsIn(shortestInterval)
	heard := t.gathered
	for i := len(cells) - 1; i >= 0; i-- {
		if i < len(cells)-1 {
			heard.add(&cells[i+1].evidence)
		}
		if len(cells)-i < shortest {
			continue
		}
		// Most starts could not win even with a perfect fit, and are dropped cheaply.
		start, energy := cells[i], heard.energy()
		if same := &start.keyedDown; same.score+energy > best.score {
			mark := t.likeliest(same.score, start.marks[:], now-start.end)
			if mark.score+energy > best.score && mark.add(same.channel.fit(&heard)) > best.score {
				best, from, isNew, bestHeard = mark, start, false, heard
			}
		}
		if score := start.newSenderScore - outlierCost; score+energy > best.score {
			mark := t.likeliest(score, t.firstMarks[:], now-start.end)
			if mark.score+energy > best.score && mark.add(unforeseen(energy)) > best.score {
				best, from, isNew, bestHeard = mark, start, true, heard
			}
		}
	}

	p := &c.keyedUp
	switch {
	case from == nil:
		p.score = impossible
		return
	case isNew:
		*p = from.resting
		p.fist, p.channel = t.standard, channelEstimate{}
		p.keyDown(from.end, step{kind: wordGap, timing: newSenderTiming, score: from.newSenderScore})
	default:
		*p = from.keyedDown
	}
	p.fist.update(best.kind, best.length, t.units)
	p.keyUp(now, best, &bestHeard)
	c.gaps = [...]lengthDensity{p.expect(elementGap), p.expect(letterGap), p.expect(wordGap)}
}

// endGap gives c the best path whose mark starts now, if that beats a new sender.
func (t *trellis) endGap(c *cell, now int64, resting *path) {
	c.resting, c.newSenderScore = *resting, resting.closedScore()-pauseCost-newSenderCost
	resumed := step{kind: wordGap, timing: pauseTiming, score: t.paused.closedScore() - pauseCost}
	var (
		best = step{score: max(resumed.score, c.newSenderScore)}
		from *cell
	)
	cells, scores := t.cells.Values(), t.upScores.Values()
	for i := len(cells) - t.cellsIn(shortestInterval); i > 0; i-- { // cells[0] is c itself
		if scores[i] <= best.score {
			continue
		}
		if gap := t.likeliest(scores[i], cells[i].gaps[:], now-cells[i].end); gap.score > best.score {
			best, from = gap, cells[i]
		}
	}

	p := &c.keyedDown
	switch {
	case from != nil:
		*p = from.keyedUp
		p.fist.update(best.kind, best.length, t.units)
	case resumed.score >= c.newSenderScore:
		*p, best = t.paused, resumed
		p.channel.forgetPhase()
	default:
		p.score = impossible
		return
	}
	p.keyDown(now, best)
	c.marks = [...]lengthDensity{p.expect(dot), p.expect(dash)}
}

// likeliest is the best step from a path's score by an interval of so many
// ticks, going by its length alone.
func (t *trellis) likeliest(score float64, expected []lengthDensity, ticks int64) step {
	best := step{length: t.logOf[ticks], timing: impossible}
	for i := range expected {
		if timing := expected[i].fit(best.length); timing > best.timing {
			best.kind, best.timing = expected[i].kind, timing
		}
	}
	// The density is that of the logarithm, on whose scale a cell is the
	// narrower the longer the interval.
	best.score = score + best.timing + t.logCell - best.length
	return best
}

// leader returns the trellis's best path and its score at this tick.
func (t *trellis) leader() (best *path, bestScore float64) {
	best, bestScore = &t.paused, t.paused.closedScore()
	cells := t.latest(shortestPause)
	for i, c := range cells {
		score := c.keyedUp.score
		if i == len(cells)-1 && t.gathered.ticks > 0 {
			score += t.gathered.energy() // its mark may be going on
		}
		if score > bestScore {
			best, bestScore = &c.keyedUp, score
		}
	}
	return best, bestScore
}
