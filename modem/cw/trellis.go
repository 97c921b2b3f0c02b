package cw

import "math"

const (
	// speedSlack is the factor by which a path's speed may stray from that of
	// its trellis: as far as the next one's.
	speedSlack = 1.22
	// leastCellsPerDot is how finely a trellis places edges, where the ticks allow.
	// From 5 to 6 copy is the same. At 4.3, a weak signal has a quarter more errors.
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
)

// logOf holds the logarithm of any interval's ticks. The longest gap at 5 wpm has some 700.
var logOf = func() (logs [1024]float32) {
	for ticks := range logs {
		logs[ticks] = float32(math.Log(float64(ticks)))
	}
	return logs
}()

// A trellis is a Viterbi search for senders near one speed. Paths at other speeds
// have trellises of their own, so the best of the moment cannot crowd them out.
//
// It moves by cells of a few ticks. At the end of each, the best path whose mark
// ends there joins the open gaps, and the best whose gap ends there the open marks.
type trellis struct {
	dotTicks  float32
	units     span
	cellTicks int
	logCell   float32  // the width that turns a density into a probability
	stranger  openMark // a new sender, of whom only the speed is known

	gaps  []openGap
	marks []openMark
	// Only a mark's strength can show whose it is, so new senders are kept beside
	// the paths that go on, until their first mark has ended.
	firstMarks []openMark
	paused     openGap // the best that has been silent for a pause
	record     float64 // the best closed score that any of its paths has had

	gathered         evidence // since the last cell
	lastEnd, cellEnd int64    // of that cell, and of the one under way
	nextCell         int64    // the earliest tick at which the next can end
}

func newTrellis(dotTicks float64) trellis {
	cellTicks := max(1, int(dotTicks/leastCellsPerDot))
	t := trellis{
		dotTicks:   float32(dotTicks),
		units:      logSpan(dotTicks/speedSlack, dotTicks*speedSlack),
		cellTicks:  cellTicks,
		logCell:    float32(math.Log(float64(cellTicks) * edgeCells)),
		gaps:       make([]openGap, 0, mostGaps),
		marks:      make([]openMark, 0, mostMarks),
		firstMarks: make([]openMark, 0, mostFirstMarks),
		paused:     openGap{closedScore: impossible},
		record:     impossible,
	}
	t.stranger = openMark{pattern: noElements, timingOdds: step{timing: newSenderTiming}.timingOdds(), afterPause: true}
	t.stranger.fist = newFist(dotTicks)
	t.stranger.expectMark()
	return t
}

// lasts tells whether so many ticks are at least so many of the trellis's dots.
func (t *trellis) lasts(ticks int64, dots float32) bool { return float32(ticks) >= dots*t.dotTicks }

// advance takes the search's latest evidence.
func (t *trellis) advance(s *search, tick *evidence, gain *agc) {
	if s.now == t.nextCell {
		// Ending cells on the signal's own edges lets a slow trellis fit as
		// closely as a fast one.
		t.cellEnd = s.now + int64(gain.nextEdge(t.cellTicks))
		t.nextCell += int64(t.cellTicks)
	}
	t.gathered.add(tick)
	if s.now != t.cellEnd {
		return
	}
	t.marks = t.extend(t.marks, s.now, t.markFloor(s))
	t.firstMarks = t.extend(t.firstMarks, s.now, s.record-wideBeam)
	t.gathered, t.lastEnd = evidence{}, s.now
	t.pruneGaps(s)
	t.endMark(s)
	t.endGap(s)
}

// endMark opens a gap behind the best path whose mark ends now, if that is within the beams.
func (t *trellis) endMark(s *search) {
	best := step{score: t.gapFloor(s)}
	var from *openMark
	for _, marks := range [...][]openMark{t.marks, t.firstMarks} {
		for i := range marks {
			// Most could not win even with a perfect fit, and are passed over cheaply.
			m := &marks[i]
			if m.outlook <= best.score || !t.lasts(s.now-m.start, shortestInterval) {
				continue
			}
			mark := t.likeliest(m.score, m.lengths[:], s.now-m.start)
			if mark.score+float64(m.mostFit) <= best.score {
				continue
			}
			if mark.score += float64(m.channel.fit(&m.heard)); mark.score > best.score {
				best, from = mark, m
			}
		}
	}
	if from == nil || s.letters.room() == 0 {
		return
	}
	g := t.placeForGap()
	g.keyUp(from, s.now, best, t.units, &s.letters)
	t.record = max(t.record, g.closedScore)
	s.record = max(s.record, g.closedScore)
}

// endGap opens a mark behind the best path whose gap ends now, and one for a new sender.
func (t *trellis) endGap(s *search) {
	newSender := s.resting.closedScore - pauseCost - newSenderCost
	if score := newSender - outlierCost; score > s.record-wideBeam {
		m := placeForMark(&t.firstMarks)
		*m = t.stranger
		m.start, m.letter, m.score, m.outlook = s.now, s.resting.letter, newSender, score
	}

	best := step{score: max(newSender, t.markFloor(s))}
	var from *openGap
	if resumed := t.paused.closedScore - pauseCost; resumed >= best.score {
		best, from = step{kind: wordGap, timing: pauseTiming, score: resumed}, &t.paused
	}
	for i := range t.gaps {
		g := &t.gaps[i]
		if g.score <= best.score || !t.lasts(s.now-g.start, shortestInterval) {
			continue
		}
		if gap := t.likeliest(g.score, g.lengths[:], s.now-g.start); gap.score > best.score {
			best, from = gap, g
		}
	}
	if from != nil {
		placeForMark(&t.marks).keyDown(from, s.now, best, t.units)
	}
}

// likeliest is the best step from a path's score by an interval of so many
// ticks, going by its length alone.
func (t *trellis) likeliest(score float64, expected []lengthDensity, ticks int64) step {
	best := step{length: logOf[ticks], timing: float32(impossible)}
	for i := range expected {
		if timing := expected[i].fit(best.length); timing > best.timing {
			best.kind, best.timing = expected[i].kind, timing
		}
	}
	// The density is that of the logarithm, on whose scale a cell is the
	// narrower the longer the interval.
	best.score = score + float64(best.timing+t.logCell-best.length)
	return best
}

// leader returns the trellis's best path that is not in a pause, if any, and its score at this tick.
func (t *trellis) leader() (best *path, bestScore float64) {
	bestScore = impossible
	for i := range t.gaps {
		g := &t.gaps[i]
		score := g.score
		if g.start == t.lastEnd && t.gathered.ticks > 0 {
			score += float64(t.gathered.energy()) // its mark may be going on
		}
		if score > bestScore && !t.lasts(t.lastEnd-g.start, shortestPause) {
			best, bestScore = &g.path, score
		}
	}
	return best, bestScore
}
