package fmafsk

import (
	"cmp"
	"slices"

	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// traceback follows the best path back through the steps. The paths that nearly
// displaced it become error events, as in the soft-output Viterbi algorithm.
func (d *detector) traceback(segments []segment) {
	last := len(segments) - 1
	d.sequence.Levels = fit.Resize(d.sequence.Levels, len(segments))
	d.sequence.ErrorEvents = fit.Resize(d.sequence.ErrorEvents, len(segments))[:0]
	at := d.steps[last].best()
	for k := last; k >= 0; k-- {
		via := d.steps[k].levelBefore(at)
		d.sequence.Levels[k], segments[k].context, segments[k].phase = byte(at.level), via<<1|at.level, at.phase
		if k == 0 {
			break
		}
		before, winner := &d.steps[k-1], d.steps[k].origin(at)
		lead := int32(d.steps[k].leads[at.level][at.phase])
		d.noteRival(k-1, winner, state{1 - via, int(d.steps[k].from[1-via][at.phase])}, max(lead, -lead))

		// The paths that would have come by another jump.
		var costs [slips]int32
		for i, jump := range &d.jumps[via] {
			costs[i] = before.cost(state{via, wrap(at.phase - jump.phases)}) + jump.cost
		}
		least := slices.Min(costs[:])
		for i, jump := range &d.jumps[via] {
			d.noteRival(k-1, winner, state{via, wrap(at.phase - jump.phases)}, costs[i]-least)
		}
		at = winner
	}
	d.sequence.Levels = d.sequence.Levels[:last] // only half of the last was heard
	d.sequence.ErrorEvents = distinct(d.sequence.ErrorEvents)
}

func (s *step) cost(at state) int32 {
	if s.alive[at.level]>>at.phase&1 == 0 {
		return dead
	}
	return int32(s.costs[at.level][at.phase])
}

func (s *step) best() (best state) {
	for i := range 2 * phases {
		if at := (state{i / phases, i % phases}); s.cost(at) < s.cost(best) {
			best = at
		}
	}
	return best
}

func (s *step) levelBefore(at state) int { return int(isNegative(-int32(s.leads[at.level][at.phase]))) }

// origin is the state at the edge before, on the way to a survivor.
func (s *step) origin(at state) state {
	level := s.levelBefore(at)
	return state{level, int(s.from[level][at.phase])}
}

// noteRival follows a path that lost after segment k back to where it left the
// winner. If they differ in their levels, and not only in phase, that is an error event.
func (d *detector) noteRival(k int, winner, rival state, lostBy int32) {
	const longest = 32 // bits that an event's flips can hold
	if lostBy >= trellis.MaxEventMetric*costScale {
		return
	}
	event := trellis.ErrorEvent{Metric: float32(lostBy) / costScale}
	for oldest := max(0, k-longest); winner != rival && k > oldest; k-- {
		if winner.level != rival.level {
			event.Last = max(event.Last, k)
			event.Flips |= 1 << (event.Last - k)
		}
		winner, rival = d.steps[k].origin(winner), d.steps[k].origin(rival)
	}
	if event.Flips != 0 {
		d.sequence.ErrorEvents = append(d.sequence.ErrorEvents, event)
	}
}

// distinct sorts events by time, and keeps the likeliest of those that flip the same levels.
func distinct(events []trellis.ErrorEvent) []trellis.ErrorEvent {
	slices.SortFunc(events, func(a, b trellis.ErrorEvent) int {
		return cmp.Or(cmp.Compare(a.Last, b.Last), cmp.Compare(a.Flips, b.Flips), cmp.Compare(a.Metric, b.Metric))
	})
	return slices.CompactFunc(events, func(a, b trellis.ErrorEvent) bool { return a.Last == b.Last && a.Flips == b.Flips })
}
