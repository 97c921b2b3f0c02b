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
		winner, cost := d.origin(k, via, at.phase)
		rival, _ := d.origin(k, 1-via, at.phase)
		lead := int32(d.steps[k].leads[at.level][at.phase])
		d.noteRival(k-1, winner, rival, max(lead, -lead))
		for _, jump := range &d.jumps[via] {
			rival, rivalCost := d.jumpBack(k, via, at.phase, jump)
			d.noteRival(k-1, winner, rival, rivalCost-cost)
		}
		at = winner
	}
	d.sequence.Levels = d.sequence.Levels[:last] // only half of the last was heard
	d.sequence.ErrorEvents = distinct(d.sequence.ErrorEvents)
	d.sequence.Stage = trellis.Rough
}

func (s *step) best() state {
	for level := range s.costs {
		if phase := slices.Index(s.costs[level][:], 0); phase >= 0 {
			return state{level, phase}
		}
	}
	return state{}
}

func (s *step) levelBefore(at state) int {
	return int(uint32(-int32(s.leads[at.level][at.phase])) >> 31)
}

// jumpBack gives the state from which a jump leads to a phase at edge k, and the cost of coming so.
func (d *detector) jumpBack(k, level, phase int, by jump) (from state, cost int32) {
	from = state{level, (phase - by.phases) & (phases - 1)}
	return from, int32(d.steps[k-1].costs[level][from.phase]) + by.cost
}

// origin repeats the choice that arrive made.
func (d *detector) origin(k, level, phase int) (from state, cost int32) {
	key := int32(1<<31 - 1)
	for _, jump := range &d.jumps[level] {
		from, cost := d.jumpBack(k, level, phase, jump)
		key = min(key, cost*phases+int32(from.phase))
	}
	return state{level, int(key % phases)}, key / phases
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
		winner, _ = d.origin(k, d.steps[k].levelBefore(winner), winner.phase)
		rival, _ = d.origin(k, d.steps[k].levelBefore(rival), rival.phase)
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
