package packet

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/framing"
)

// A decodedFrame is a frame and its place in the signal.
type decodedFrame struct {
	start, end float64
	closed     float64 // where every reading of it agrees that it ends; see framing.Frame
	data       []byte
	framing    modem.Framing
	coded      bool // a code vouches for it
	corrected  int
	repaired   bool

	// These are measured as soon as a sequence covers the frame.
	quality fit.Quality
	baud    float64
}

// placed puts a frame that was found among levels in its place.
func placed(f framing.Frame, instantOf func(level int) float64) decodedFrame {
	return decodedFrame{
		start: instantOf(f.First), end: instantOf(f.End), closed: instantOf(f.Closed),
		data: f.Data, framing: f.Framing, coded: f.Coded, corrected: f.Corrected, repaired: f.Repaired,
	}
}

// A deduplicator merges what the detectors make of the same transmission. It goes by
// place and not by content, so that a true repeat is not lost.
type deduplicator struct {
	sameWithin float64 // samples between two ends that mean the same frame
	pending    []decodedFrame
	lastClosed float64 // of the frames handed over
}

// add keeps a copy of a frame, unless another closed at the same place. If that was
// repaired, and this is the same without repair, it loses its mark. What a code vouches
// for takes the place of what none does, or of a guess.
func (d *deduplicator) add(found decodedFrame) {
	rival := d.closedAt(found.closed)
	switch {
	case rival == nil && found.closed >= d.lastClosed+d.sameWithin:
		found.data = bytes.Clone(found.data)
		d.pending = append(d.pending, found)
	case rival == nil:
	case found.coded && !found.repaired && (!rival.coded || rival.repaired):
		found.data = bytes.Clone(found.data)
		*rival = found
	default:
		rival.repaired = rival.repaired && (found.repaired || !bytes.Equal(found.data, rival.data))
	}
}

// closedAt returns the pending frame that closed near an instant, if any.
func (d *deduplicator) closedAt(instant float64) *decodedFrame {
	for i := range d.pending {
		if math.Abs(d.pending[i].closed-instant) < d.sameWithin {
			return &d.pending[i]
		}
	}
	return nil
}

// codedAt reports whether an instant lies within a pending frame that is not plain HDLC.
func (d *deduplicator) codedAt(instant float64) bool {
	return slices.ContainsFunc(d.pending, func(found decodedFrame) bool {
		return found.framing != modem.AX25 && found.start < instant && instant < found.end
	})
}

func (d *deduplicator) anyRepaired() bool {
	return slices.ContainsFunc(d.pending, func(found decodedFrame) bool { return found.repaired })
}

// take returns the pending frames in order of time, valid until the next add.
func (d *deduplicator) take() []decodedFrame {
	taken := d.pending
	slices.SortFunc(taken, func(a, b decodedFrame) int { return cmp.Compare(a.closed, b.closed) })
	if len(taken) > 0 {
		d.lastClosed = taken[len(taken)-1].closed
	}
	d.pending = d.pending[:0]
	return taken
}
