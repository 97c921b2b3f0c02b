package packet

import (
	"hash/crc32"
	"math"
	"slices"
)

// sightings remember the last bytes that were seen, by their hash, and the instant at
// which the frame that held them ended.
type sightings struct {
	sameWithin float64 // samples between two ends that mean the same frame

	ring  [64]sighting // more than the versions that are tried of one frame
	count int
	next  int
}

type sighting struct {
	hash uint32
	end  float64
}

// add notes some bytes, unless they have been seen in that frame before.
func (s *sightings) add(data []byte, end float64) {
	hash := crc32.ChecksumIEEE(data)
	if !slices.ContainsFunc(s.ring[:s.count], func(old sighting) bool { return old.hash == hash && s.isAt(old, end) }) {
		s.ring[s.next] = sighting{hash, end}
		s.next, s.count = (s.next+1)%len(s.ring), max(s.count, s.next+1)
	}
}

// countAt is the number of sightings in the frame that ends at an instant.
func (s *sightings) countAt(end float64) (count int) {
	for _, old := range s.ring[:s.count] {
		if s.isAt(old, end) {
			count++
		}
	}
	return count
}

// seenElsewhere reports whether some bytes have been seen in another frame.
func (s *sightings) seenElsewhere(data []byte, end float64) bool {
	hash := crc32.ChecksumIEEE(data)
	return slices.ContainsFunc(s.ring[:s.count], func(old sighting) bool { return old.hash == hash && !s.isAt(old, end) })
}

func (s *sightings) isAt(old sighting, end float64) bool { return math.Abs(old.end-end) < s.sameWithin }
