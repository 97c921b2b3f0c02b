package packet

import (
	"slices"

	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/framing"
)

const (
	// edgeBits at the end of a sequence lack the bits that would confirm them: paths
	// in the trellis merge within about twice the length of a state.
	edgeBits = 8
	// runUpBits before a frame hold its opening flag and fill the descrambler.
	runUpBits = 2*framing.FillBits + framing.LineMemory + edgeBits
	// searchOverlapBits let the search settle before the first flag that is new, and hold a tag.
	searchOverlapBits = 80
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
	demodulator demodulator
	multipath   multipathDemodulator // the same, on HF; else nil
	clock       *clock.Clock
	frames      *deduplicator
	validator   *validator
	announced   *announcements
	bit         float64 // samples
	format      framing.Format
	mayRepair   bool
	timings     []clock.Timing // to be tried in turn

	edges           []float64            // of the bits that are loaded
	plain, repaired framing.PlainDecoder // of a sequence, and of its repairs
	coded           framing.Decoder

	lastRun                 float64 // when redecode last ran
	budget, multipathBudget budget
	best                    extraction // of this run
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

// search takes one quick look at a span, and announces the sync words in it. It reports
// whether a flag may close a frame begun since opened, and where a run of flags last ended.
func (r *redecoder) search(s span, opened float64) (closing bool, idling float64) {
	if !r.load(s, searchOverlapBits, steadyClock) {
		return false, opened
	}
	sequence, _ := r.demodulator.DetectBlind(0)
	sequence.Levels = sequence.Levels[:len(sequence.Levels)-edgeBits/2]
	for sync := range r.coded.Syncs(sequence.Levels) {
		r.read(sequence, sync)
	}
	return r.searchFlags(sequence.Levels, s, opened)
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
