// Package recent remembers for a while what has been seen.
package recent

import "time"

// A Set holds keys for a time, and up to a number, the oldest forgotten first.
// Its caller tells the time, which must not run backwards.
type Set[Key comparable] struct {
	keep  time.Duration
	limit int

	entries map[Key]*entry[Key]
	ring    entry[Key] // its newer is the oldest entry, and its older the newest
}

type entry[Key comparable] struct {
	key          Key
	seen         time.Time
	older, newer *entry[Key]
}

// NewSet makes an empty Set.
func NewSet[Key comparable](keep time.Duration, limit int) *Set[Key] {
	s := &Set[Key]{keep: keep, limit: limit, entries: map[Key]*entry[Key]{}}
	s.ring.older, s.ring.newer = &s.ring, &s.ring
	return s
}

// Add notes that a key has been seen now.
func (s *Set[Key]) Add(now time.Time, key Key) {
	s.Remove(key)
	for len(s.entries) >= s.limit || len(s.entries) > 0 && now.Sub(s.ring.newer.seen) >= s.keep {
		s.Remove(s.ring.newer.key)
	}
	added := &entry[Key]{key: key, seen: now, older: s.ring.older, newer: &s.ring}
	added.older.newer, s.ring.older, s.entries[key] = added, added, added
}

// Has reports whether a key has been seen lately.
func (s *Set[Key]) Has(now time.Time, key Key) bool {
	found := s.entries[key]
	return found != nil && now.Sub(found.seen) < s.keep
}

// Remove forgets a key.
func (s *Set[Key]) Remove(key Key) {
	if gone := s.entries[key]; gone != nil {
		gone.older.newer, gone.newer.older = gone.newer, gone.older
		delete(s.entries, key)
	}
}
