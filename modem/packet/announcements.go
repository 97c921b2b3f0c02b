package packet

import (
	"math"
	"slices"
)

// mostAnnouncements are kept at once. Nearly always there is one, or none.
const mostAnnouncements = 16

// An announcement is a sync word or a tag whose frame is still to be read.
type announcement struct {
	start, body float64 // of the sync word, and of what follows it
	due         float64 // when to read it
	isTag       bool

	// likely says that a frame is there, and will have come when it is due. Until
	// then, only its header is looked at.
	likely bool
	// interrupted says that the signal has ended or changed since, so that other
	// frames may come before this one is due.
	interrupted bool
}

// announcements are those that are open, in no order.
type announcements struct {
	sameWithin float64 // samples between two starts that mean the same sync word
	open       []announcement
	settled    float64 // all that began before this have been dealt with
}

// add notes an announcement, or what is now known of one.
func (a *announcements) add(heard announcement) {
	if heard.likely {
		a.interrupt(heard.start)
	}
	switch known := a.find(heard.body); {
	case known != nil && heard.likely:
		known.due, known.likely = heard.due, true
	case known == nil && heard.body > a.settled && len(a.open) < mostAnnouncements:
		a.open = append(a.open, heard)
	}
}

// find returns the announcement whose body begins at an instant, if any.
func (a *announcements) find(body float64) *announcement {
	for i := range a.open {
		if math.Abs(a.open[i].body-body) < a.sameWithin {
			return &a.open[i]
		}
	}
	return nil
}

// reachBack moves the start of a span back to that of any frame that is due at its end, or still coming.
func (a *announcements) reachBack(s span) span {
	for _, known := range a.open {
		if known.likely && (!known.interrupted || known.due <= s.to) {
			s.from = min(s.from, known.start)
		}
	}
	return s
}

// latestLikely is the start of the last one that is likely, or zero.
func (a *announcements) latestLikely() (start float64) {
	for _, known := range a.open {
		if known.likely {
			start = max(start, known.start)
		}
	}
	return start
}

// lastDue is when all will be due, or an instant if that is later.
func (a *announcements) lastDue(instant float64) float64 {
	for _, known := range a.open {
		instant = max(instant, known.due)
	}
	return instant
}

// covers reports whether an instant belongs to a coded frame that is still coming at another.
// A flag there is only some of its bits.
func (a *announcements) covers(instant, now float64) bool {
	return slices.ContainsFunc(a.open, func(known announcement) bool {
		return known.likely && !known.interrupted && known.start < instant && now < known.due
	})
}

// interrupt notes that whatever was being sent at an instant has ended.
func (a *announcements) interrupt(instant float64) {
	for i := range a.open {
		a.open[i].interrupted = a.open[i].interrupted || a.open[i].body < instant
	}
}

// likelyDue reports whether a frame should have come by now.
func (a *announcements) likelyDue(now float64) bool {
	return slices.ContainsFunc(a.open, func(known announcement) bool { return known.likely && known.due <= now })
}

// dropDue forgets those that have had their turn.
func (a *announcements) dropDue(now float64) {
	a.open = slices.DeleteFunc(a.open, func(known announcement) bool { return known.due <= now })
}

// settle forgets all that began before an instant.
func (a *announcements) settle(instant float64) {
	a.settled = max(a.settled, instant)
	a.open = slices.DeleteFunc(a.open, func(known announcement) bool { return known.body <= instant })
}
