package packet

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"markspace/modem/packet/internal/fit"
)

// A decodedFrame is a frame and its place in the signal.
type decodedFrame struct {
	start, end float64
	data       []byte
	repaired   bool

	// These are measured as soon as a sequence covers the frame.
	quality fit.Quality
	baud    float64
}

// A deduplicator merges what the detectors make of the same transmission. It goes by
// place and not by content, so that a true repeat is not lost.
type deduplicator struct {
	sameWithin float64 // samples between two ends that mean the same frame
	pending    []decodedFrame
	lastEnd    float64 // of the frames handed over
}

// add keeps a copy of a frame, unless another ended at the same place. If that was
// repaired, and this is the same without repair, it loses its mark.
func (d *deduplicator) add(found decodedFrame) {
	if rival := d.endingAt(found.end); rival != nil {
		rival.repaired = rival.repaired && (found.repaired || !bytes.Equal(found.data, rival.data))
	} else if found.end >= d.lastEnd+d.sameWithin {
		found.data = bytes.Clone(found.data)
		d.pending = append(d.pending, found)
	}
}

// endingAt returns the pending frame that ends near an instant, if any.
func (d *deduplicator) endingAt(instant float64) *decodedFrame {
	for i := range d.pending {
		if math.Abs(d.pending[i].end-instant) < d.sameWithin {
			return &d.pending[i]
		}
	}
	return nil
}

func (d *deduplicator) anyRepaired() bool {
	return slices.ContainsFunc(d.pending, func(found decodedFrame) bool { return found.repaired })
}

// take returns the pending frames in order of time, valid until the next add.
func (d *deduplicator) take() []decodedFrame {
	taken := d.pending
	slices.SortFunc(taken, func(a, b decodedFrame) int { return cmp.Compare(a.end, b.end) })
	if len(taken) > 0 {
		d.lastEnd = taken[len(taken)-1].end
	}
	d.pending = d.pending[:0]
	return taken
}
