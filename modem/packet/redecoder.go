package packet

import (
	"slices"

	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/hdlc"
)

const (
	// edgeBits at the end of a sequence lack the bits that would confirm them: paths
	// in the trellis merge within about twice the length of a state.
	edgeBits = 8
	// runUpBits before a frame hold its opening flag and fill the descrambler.
	runUpBits = 2*hdlc.FlagBits + hdlc.LineMemory + edgeBits
	// searchOverlapBits let the search for flags settle before the first flag that is new.
	searchOverlapBits = 80
	// idleFlags in a row are surely not part of a frame: errors make them
	// once in 2²⁴ bits at most.
	idleFlags = 3
)

var (
	// steadyClock is averaged over most of a short frame.
	steadyClock = clock.Timing{Reach: 24}
	// wanderingClock follows a sender that jitters.
	wanderingClock = clock.Timing{Reach: 3}
	// crystalClock is for a ripple so faint that noise may suggest another rate.
	crystalClock = clock.Timing{Reach: 24, Nominal: true}
)

// A redecoder goes back over the recording with the sequence detector.
type redecoder struct {
	demodulator  demodulator
	clock        *clock.Clock
	frames       *deduplicator
	validator    *validator
	bit          float64 // samples
	format       hdlc.Format
	mayRepair    bool
	budgetPerBit float64
	timings      []clock.Timing // to be tried in turn

	edges          []float64 // of the bits that are loaded
	deframer       hdlc.Deframer
	repairDeframer hdlc.Deframer

	lastRun float64    // when redecode last ran
	budget  float64    // bits that may be detected before runs must be cut short
	best    extraction // of this run
}

// load fetches the bits of a span and so many before it, if there are enough.
func (r *redecoder) load(s span, bitsBefore float64, timing clock.Timing) bool {
	margin := fit.Reach + 2*r.bit // for interpolation, and the level's lag
	r.edges = r.clock.Edges(max(s.from-bitsBefore*r.bit, margin), s.to-margin, timing)
	if len(r.edges) < 2*edgeBits {
		return false
	}
	r.demodulator.Load(r.edges)
	return true
}

// searchFlags takes one quick look for flags in a span. It reports whether one may
// close a frame begun since opened, and where a run of them last ended.
func (r *redecoder) searchFlags(s span, opened float64) (closing bool, idling float64) {
	if !r.load(s, searchOverlapBits, steadyClock) {
		return false, opened
	}
	sequence, _ := r.demodulator.DetectBlind(0)
	r.deframer.Reset(r.format)
	idling = opened
	for k, level := range sequence.Levels[:len(sequence.Levels)-edgeBits/2] {
		end := r.edges[k+1]
		if r.deframer.Push(level) == hdlc.Nothing || end < s.from-2*edgeBits*r.bit {
			continue
		}
		closing = closing || end-idling >= float64(r.format.MinBits())*r.bit && r.isNew(end)
		if r.deframer.Idling(idleFlags) {
			idling = max(idling, end)
		}
	}
	return closing, idling
}

// isNew reports whether the last run came too soon to see an instant well.
func (r *redecoder) isNew(instant float64) bool { return instant > r.lastRun-2*edgeBits*r.bit }

// measure describes the signal of each new frame by the last sequence.
func (r *redecoder) measure() {
	for i := range r.frames.pending {
		found := &r.frames.pending[i]
		first, _ := slices.BinarySearch(r.edges, found.start)
		end, _ := slices.BinarySearch(r.edges, found.end)
		if end = min(end, len(r.edges)-1); found.baud == 0 && end > first {
			found.quality = r.demodulator.Measure(first, end)
			found.baud = float64(end-first) / (r.edges[end] - r.edges[first]) * r.demodulator.Rate()
		}
	}
}
