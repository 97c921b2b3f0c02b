package packet

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"markspace/modem/packet/internal/fit"
)

// A find is a frame and its place in the signal.
type find struct {
	start, end float64
	data       []byte
	repaired   bool

	// These are measured as soon as a reading covers the frame.
	quality fit.Quality
	baud    float64
}

// finds merges what the detectors make of the same transmission. It goes by
// place and not by content, so that a true repeat is not lost.
type finds struct {
	sameWithin float64 // samples between two ends that mean the same frame
	waiting    []find
	lastEnd    float64 // of the frames handed over
}

// add keeps a copy of a frame, unless another ended at the same place. If that was
// repaired, and this is the same without repair, it loses its mark.
func (f *finds) add(found find) {
	if rival := f.endingAt(found.end); rival != nil {
		rival.repaired = rival.repaired && (found.repaired || !bytes.Equal(found.data, rival.data))
	} else if found.end >= f.lastEnd+f.sameWithin {
		found.data = bytes.Clone(found.data)
		f.waiting = append(f.waiting, found)
	}
}

// endingAt returns the waiting frame that ends near an instant, if any.
func (f *finds) endingAt(instant float64) *find {
	for i := range f.waiting {
		if math.Abs(f.waiting[i].end-instant) < f.sameWithin {
			return &f.waiting[i]
		}
	}
	return nil
}

func (f *finds) anyRepaired() bool {
	return slices.ContainsFunc(f.waiting, func(found find) bool { return found.repaired })
}

// take returns the waiting frames in order of time, valid until the next add.
func (f *finds) take() []find {
	taken := f.waiting
	slices.SortFunc(taken, func(a, b find) int { return cmp.Compare(a.end, b.end) })
	if len(taken) > 0 {
		f.lastEnd = taken[len(taken)-1].end
	}
	f.waiting = f.waiting[:0]
	return taken
}
