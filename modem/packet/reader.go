package packet

import (
	"slices"

	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/hdlc"
)

const (
	// edgeBits at the end of a reading lack the bits that would confirm them.
	edgeBits = 8
	// runUpBits before a frame hold its opening flag and fill the descrambler.
	runUpBits = 2*hdlc.FlagBits + hdlc.LineMemory + edgeBits
	// scoutOverlapBits let a scout settle before the first flag that is new.
	scoutOverlapBits = 80
	// idleFlags in a row are surely not part of a frame.
	idleFlags = 3
)

// The timing is averaged over so many blocks of the clock each way.
const (
	steadyClock    = 24
	wanderingClock = 3
)

// A reader goes back over the recording with the sequence detector.
type reader struct {
	demodulator demodulator
	clock       *clock.Clock
	finds       *finds
	judge       *judge
	bit         float64 // samples
	format      hdlc.Format
	mayRepair   bool

	edges          []float64 // of the bits that are loaded
	deframer       hdlc.Deframer
	repairDeframer hdlc.Deframer

	studied float64 // when the last study was made
	credit  float64 // bits that may be read before studies must be cut short
	best    verdict // of this study
}

// load fetches the bits of a span and so many before it, if there are enough.
func (r *reader) load(s span, bitsBefore float64, clockReach float32) bool {
	margin := fit.Reach + 2*r.bit // for interpolation, and the level's lag
	r.edges = r.clock.Edges(max(s.from-bitsBefore*r.bit, margin), s.to-margin, clockReach)
	if len(r.edges) < 2*edgeBits {
		return false
	}
	r.demodulator.Load(r.edges)
	return true
}

// scout takes one quick look for flags in a span. It reports whether one may
// close a frame begun since opened, and where a run of them last ended.
func (r *reader) scout(s span, opened float64) (closing bool, idling float64) {
	if !r.load(s, scoutOverlapBits, steadyClock) {
		return false, opened
	}
	reading, _ := r.demodulator.Guess(0)
	r.deframer.Reset(r.format)
	idling = opened
	for k, level := range reading.Levels[:len(reading.Levels)-edgeBits/2] {
		end := r.edges[k+1]
		if r.deframer.Push(level) == hdlc.Nothing || end < s.from-2*edgeBits*r.bit {
			continue
		}
		closing = closing || end-idling >= float64(r.format.MinBits())*r.bit && r.isNews(end)
		if r.deframer.Idling(idleFlags) {
			idling = max(idling, end)
		}
	}
	return closing, idling
}

// isNews reports whether the last study came too soon to see an instant well.
func (r *reader) isNews(instant float64) bool { return instant > r.studied-2*edgeBits*r.bit }

// measure describes the signal of each new find by the last reading.
func (r *reader) measure() {
	for i := range r.finds.waiting {
		found := &r.finds.waiting[i]
		first, _ := slices.BinarySearch(r.edges, found.start)
		end, _ := slices.BinarySearch(r.edges, found.end)
		if end = min(end, len(r.edges)-1); found.baud == 0 && end > first {
			found.quality = r.demodulator.Measure(first, end)
			found.baud = float64(end-first) / (r.edges[end] - r.edges[first]) * r.demodulator.Rate()
		}
	}
}
