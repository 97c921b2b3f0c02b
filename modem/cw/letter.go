package cw

const (
	// keptLetters is more than the fastest sender fits into the longest wait for a decision.
	keptLetters = 24
	// storedLetters is room for the last letter of every path, and for those before them.
	storedLetters = 256
)

// A letter is one sign as a path heard it, up to one of its marks. Paths that
// share their past share its letters, so a step never copies more than one.
type letter struct {
	earlier    *letter // nil before the first, or once forgotten
	start, end int64   // ticks
	signalOdds float32 // what it added to the path's score
	timingOdds float32 // how well its timing speaks for Morse
	dotTicks   float32

	// Sums over its marks.
	markTicks, markPower float32
	markRaw              rawLevel

	pattern pattern
	sound   sound // filled in when the path is read
	judged  bool  // for good, as all that bears on its sound has been heard
	inUse   bool  // the store's mark
}

// isAfter tells whether there is a letter, and it lies mostly after the given tick.
func (l *letter) isAfter(tick int64) bool { return l != nil && (l.start+l.end)/2 > tick }

// traceBack returns the letters up to this one that lie after the given tick, oldest first.
func (l *letter) traceBack(after int64, room *[keptLetters]*letter) []*letter {
	first := keptLetters
	for ; l.isAfter(after) && first > 0; l = l.earlier {
		first--
		room[first] = l
	}
	return room[first:]
}

// A letterStore holds letters without allocating. It is collected by mark and
// sweep: those not marked as in use are written over, one after another.
type letterStore struct {
	letters [storedLetters]letter
	next    int // none before it is free
	used    int
}

// room is the number of letters that can be added.
func (s *letterStore) room() int { return storedLetters - s.used }

// add stores a letter, for which there must be room.
func (s *letterStore) add(l letter) *letter {
	for s.letters[s.next].inUse {
		s.next++
	}
	l.inUse = true
	s.letters[s.next] = l
	s.used++
	return &s.letters[s.next]
}

// release frees every letter that is not retained before the next is added.
func (s *letterStore) release() {
	for i := range s.letters {
		s.letters[i].inUse = false
	}
	s.next, s.used = 0, 0
}

// retain keeps a letter, and those before it that lie after the given tick.
func (s *letterStore) retain(l *letter, after int64) {
	for ; l != nil && !l.inUse; l = l.earlier {
		l.inUse = true
		s.used++
		if l.earlier != nil && l.earlier.end < after {
			l.earlier = nil
		}
	}
}
