package identify

import (
	"slices"

	"markspace/modem"
)

const (
	// tailSeconds of a signal follow its last character, and are no part of the next:
	// about two characters of RTTY.
	tailSeconds = 0.3
	// rememberedPerRow signals cover the history, at one for each search of it.
	rememberedPerRow = 16
)

// A retiredSignal is a part of the spectrum that has been printed up to some
// time, and must not be again.
type retiredSignal struct {
	first, last modem.Settings // where it was found, and where it had drifted to
	number      int
	until       float64 // seconds
}

// retiredSignals are those that have left the table, oldest first.
type retiredSignals []retiredSignal

func (r *retiredSignals) add(signal retiredSignal, rows int) {
	if len(*r) >= rememberedPerRow*rows {
		*r = slices.Delete(*r, 0, 1)
	}
	*r = append(*r, signal)
}

func (r retiredSignals) newest() *retiredSignal { return &r[len(r)-1] }

// unreadFrom is the time from which nothing has been printed at a place.
func (r retiredSignals) unreadFrom(place modem.Settings, collide func(a, b modem.Settings) bool) (from float64) {
	for _, signal := range r {
		if collide(signal.first, place) || collide(signal.last, place) {
			from = max(from, signal.until+tailSeconds)
		}
	}
	return from
}

// numberOf is that of the last such signal at a place, or zero.
func (r retiredSignals) numberOf(place modem.Settings) int {
	for _, signal := range slices.Backward(r) {
		if sameSignal(signal.first, place) || sameSignal(signal.last, place) {
			return signal.number
		}
	}
	return 0
}
