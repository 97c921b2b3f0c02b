package packet

import (
	"hash/crc32"
	"math"
	"slices"
)

// A frameLog remembers the last bytes that were seen, by their hash, and the instant at
// which the frame that held them ended.
type frameLog struct {
	sameWithin float64 // samples between two ends that mean the same frame

	ring  [64]logEntry // more than the versions that are tried of one frame
	count int
	next  int
}

type logEntry struct {
	hash uint32
	end  float64
}

// add notes some bytes, unless they have been seen in that frame before.
func (l *frameLog) add(data []byte, end float64) {
	hash := crc32.ChecksumIEEE(data)
	if !slices.ContainsFunc(l.ring[:l.count], func(old logEntry) bool { return old.hash == hash && l.isAt(old, end) }) {
		l.ring[l.next] = logEntry{hash, end}
		l.next, l.count = (l.next+1)%len(l.ring), max(l.count, l.next+1)
	}
}

// countAt is the number of entries in the frame that ends at an instant.
func (l *frameLog) countAt(end float64) (count int) {
	for _, old := range l.ring[:l.count] {
		if l.isAt(old, end) {
			count++
		}
	}
	return count
}

// seenElsewhere reports whether some bytes have been seen in another frame.
func (l *frameLog) seenElsewhere(data []byte, end float64) bool {
	hash := crc32.ChecksumIEEE(data)
	return slices.ContainsFunc(l.ring[:l.count], func(old logEntry) bool { return old.hash == hash && !l.isAt(old, end) })
}

func (l *frameLog) isAt(old logEntry, end float64) bool { return math.Abs(old.end-end) < l.sameWithin }
