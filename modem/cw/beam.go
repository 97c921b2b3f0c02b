package cw

// The search is a beam search: it drops the paths that fall too far behind, so a
// trellis whose speed fits nothing has next to no work. Wider beams and longer
// lists than these gave the same copy of weak, fading and hand-sent signals.
const (
	// restingBeam is how far a path may fall behind the resting one.
	restingBeam = 12
	// gapBeam and markBeam are how far it may fall behind its own trellis's record.
	// With the key down, it has paid for the gap but not yet earned from the mark.
	gapBeam  = 11
	markBeam = 20
	// wideBeam is how far it may fall behind the record of all. That leaves room
	// for a new sender, who starts pauseCost, newSenderCost and outlierCost behind.
	wideBeam = 30

	// A trellis keeps no more paths than these.
	mostGaps       = 16
	mostMarks      = 12
	mostFirstMarks = 4

	// After a pause a mark may start anywhere, and noise would keep every start alive.
	// One is dropped if it holds less than leastDotEnergy for each dot, which is a
	// quarter of what the weakest readable signal does.
	leastDotEnergy = 2.5
)

// markFloor is the outlook that a path must have while its key is down.
func (t *trellis) markFloor(s *search) float64 { return max(t.record-markBeam, s.record-wideBeam) }

// gapFloor is the score that a path must beat while its key is up.
func (t *trellis) gapFloor(s *search) float64 {
	return max(s.resting.closedScore-restingBeam, t.record-gapBeam, s.record-wideBeam)
}

// pruneGaps drops the gaps that have fallen behind or run out, and notes the best pause.
func (t *trellis) pruneGaps(s *search) {
	floor := t.gapFloor(s)
	for i := len(t.gaps) - 1; i >= 0; i-- {
		g := &t.gaps[i]
		if g.closedScore > t.paused.closedScore && t.lasts(s.now-g.start, shortestPause) {
			t.paused = *g
			if g.closedScore > s.resting.closedScore {
				s.resting = *g
			}
		}
		if g.score < floor || t.lasts(s.now-g.start, longestGap) {
			t.gaps = drop(t.gaps, i)
		}
	}
}

// extend adds the latest cell to some marks, and returns those that are still within the beam.
func (t *trellis) extend(marks []openMark, now int64, floor float64) []openMark {
	for i := len(marks) - 1; i >= 0; i-- {
		m := &marks[i]
		m.heard.add(&t.gathered)
		energy := m.heard.energy()
		m.mostFit = m.mostFitAt(energy)
		m.outlook = m.score + float64(m.mostFit+m.lengths[dash].atLeast(logOf[now-m.start]))
		isNoise := m.afterPause && energy*t.dotTicks < leastDotEnergy*m.heard.ticks
		if isNoise || m.outlook < floor || t.lasts(now-m.start, longestMark) {
			marks = drop(marks, i)
		}
	}
	return marks
}

// drop removes one of some paths, whose order does not matter.
func drop[T any](paths []T, index int) []T {
	last := len(paths) - 1
	if index != last {
		paths[index] = paths[last]
	}
	return paths[:last]
}

// placeForGap returns room for one more gap, at the cost of the worst if there is none.
func (t *trellis) placeForGap() *openGap {
	if count := len(t.gaps); count < cap(t.gaps) {
		t.gaps = t.gaps[:count+1]
		return &t.gaps[count]
	}
	worst := &t.gaps[0]
	for i := range t.gaps {
		if g := &t.gaps[i]; g.score < worst.score {
			worst = g
		}
	}
	return worst
}

// placeForMark does the same for marks.
func placeForMark(marks *[]openMark) *openMark {
	if count := len(*marks); count < cap(*marks) {
		*marks = (*marks)[:count+1]
		return &(*marks)[count]
	}
	worst := &(*marks)[0]
	for i := range *marks {
		if m := &(*marks)[i]; m.outlook < worst.outlook {
			worst = m
		}
	}
	return worst
}
