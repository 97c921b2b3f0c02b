package cw

import "math"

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
	next   pattern
}

// agreesOn tells whether every surviving path has this letter as its first
// after the given tick, and holds it to be complete. No later audio is then
// likely to change it.
func (s *search) agreesOn(next letter, after int64) bool {
	if float32(s.now-next.end) < longDots*next.dotTicks {
		return false
	}
	p := poll{after: after, next: next.pattern}
	p.leader, p.score = s.leader()
	for _, t := range s.trellises {
		if t.dissents(&p, s.now) {
			return false
		}
	}
	return true
}

// dissents asks each of the trellis's paths, scored as if it were carried on to now.
func (t *trellis) dissents(p *poll, now int64) bool {
	const complete, goesOn = false, true
	heard, cells := t.gathered, t.latest(longestMark)
	for i := len(cells) - 1; i >= 0; i-- {
		c := cells[i]
		up, down := &c.keyedUp, &c.keyedDown
		if p.isOpposedBy(up, up.closedScore(), complete) ||
			p.isOpposedBy(up, up.score+c.gaps[0].atLeast(t.logOf[now-c.end]), goesOn) ||
			p.isOpposedBy(down, down.score+heard.fitAt(p.leader.channel.amplitude), goesOn) {
			return true
		}
		heard.add(&c.evidence)
	}
	return p.isOpposedBy(&t.paused, t.paused.closedScore(), complete)
}

// isOpposedBy tells whether a path with this score survives and has another
// next letter. If the path's last letter goes on, that one is not yet known.
func (p *poll) isOpposedBy(other *path, score float64, goesOn bool) bool {
	margin := float64(survivorMargin)
	if math.Abs(other.fist.unit-p.leader.fist.unit) > otherSpeed {
		margin *= 2
	}
	if score < p.score-margin {
		return false
	}
	letters := other.lettersAfter(p.after)
	return len(letters) == 0 || len(letters) == 1 && goesOn || letters[0].pattern != p.next
}
