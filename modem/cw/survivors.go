package cw

import "markspace/internal/dsp"

const (
	// A path survives while it is less than survivorMargin behind the leader:
	// odds of a thousand to one. One whose speed is otherSpeed away, a factor
	// of 1.5, may gain on every interval to come, and has twice the margin.
	survivorMargin = 7
	otherSpeed     = 0.4
)

// A poll asks paths whether they share the leader's next letter.
type poll struct {
	leader *path
	score  float64 // the leader's
	after  int64   // the end of the last letter that was decided
	now    int64
	next   pattern
}

// agreesOn tells whether every surviving path has this letter as its first
// after the given tick, and holds it to be complete. No later audio is then
// likely to change it.
func (s *search) agreesOn(next *letter, after int64) bool {
	if float32(s.now-next.end) < longDots*next.dotTicks {
		return false
	}
	p := poll{after: after, now: s.now, next: next.pattern}
	p.leader, p.score = s.leader()
	for i := range s.trellises {
		if s.trellises[i].dissents(&p) {
			return false
		}
	}
	return true
}

// dissents asks each of the trellis's paths, scored as if it were carried on to now.
func (t *trellis) dissents(p *poll) bool {
	const complete, goesOn = false, true
	for i := range t.gaps {
		g := &t.gaps[i]
		if p.isOpposedBy(&g.path, g.closedScore, complete) ||
			p.isOpposedBy(&g.path, g.score+float64(g.lengths[0].atLeast(logOf[p.now-g.start])), goesOn) {
			return true
		}
	}
	for i := range t.marks {
		m := &t.marks[i]
		heard := m.heard
		heard.add(&t.gathered)
		if p.isOpposedBy(&m.path, m.score+float64(heard.fitAt(p.leader.channel.amplitude)), m.pattern != noElements) {
			return true
		}
	}
	return p.isOpposedBy(&t.paused.path, t.paused.closedScore, complete)
}

// isOpposedBy tells whether a path with this score survives and has another
// next letter. If the path's last letter goes on, that one is not yet known.
func (p *poll) isOpposedBy(other *path, score float64, goesOn bool) bool {
	margin := float64(survivorMargin)
	if dsp.Fabs(other.fist.unit-p.leader.fist.unit) > otherSpeed {
		margin *= 2
	}
	if score < p.score-margin {
		return false
	}
	first := other.letter
	if !first.isAfter(p.after) {
		return true
	}
	for first.earlier.isAfter(p.after) {
		first = first.earlier
	}
	return first == other.letter && goesOn || first.pattern != p.next
}
