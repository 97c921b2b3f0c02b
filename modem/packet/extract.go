package packet

import (
	"math"

	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/trellis"
)

// abortPenalty is added for each bit of an abort. No sender puts one in a
// frame, however sure of it the detector may be. At this rate a steady tone is
// far beyond maxNegLogProbPerBit, and a single error that makes an abort is not.
const abortPenalty = 0.25

// An extraction says what a sequence leaves to be found.
type extraction struct {
	complete   bool    // there are frames, and nothing else that could be one
	repaired   bool    // some of them had to be
	negLogProb float64 // for each bit, in the likeliest gap that holds no frame yet
	lastFlag   float64
}

// A gap is what lies between two flags in a sequence, with those flags.
type gap struct {
	trellis.Sequence
	first, end int // indexes of Levels; first is 0 if no flag opens the gap
	aborting   int // bits
}

func (g gap) events() []trellis.ErrorEvent { return g.ErrorEventsWithin(g.first, g.end) }

// negLogProb is minus the natural logarithm of the chance that every level in
// the gap is right.
func (g gap) negLogProb() float64 {
	return trellis.NegLogProb(g.events()) + abortPenalty*float64(g.aborting)
}

// judgedNegLogProb is what the gap's frame is judged by. Noise makes short gaps by
// the hundred, and some look sure by luck. So one that is shorter than any of AX.25
// must be as sure, bit for bit, as that would have to be.
func (g gap) judgedNegLogProb() float64 {
	if g.Stage == trellis.Hard {
		return hardNegLogProb
	}
	return max(g.negLogProb(), g.negLogProbPerBit()*float64(hdlc.Format{}.MinBits()))
}

func (g gap) negLogProbPerBit() float64 { return g.negLogProb() / float64(g.end-g.first) }

// extractFrames takes the frames out of a sequence.
func (r *redecoder) extractFrames(sequence trellis.Sequence) extraction {
	r.budget = max(r.budget-float64(len(sequence.Levels)), 0)
	result := extraction{complete: true, negLogProb: math.Inf(1), lastFlag: r.edges[0]}
	r.deframer.Reset(r.format)
	open := gap{Sequence: sequence}
	for k, level := range sequence.Levels {
		event := r.deframer.Push(level)
		if r.deframer.Aborting() {
			open.aborting++
		}
		if event == hdlc.Nothing {
			continue
		}
		open.end, result.lastFlag = k+1, r.edges[k+1]
		if event != hdlc.BareFlag && !r.extractFrame(open, event) {
			result.negLogProb = min(result.negLogProb, open.negLogProbPerBit())
			result.complete = result.complete && open.first == 0
		}
		open = gap{Sequence: sequence, first: max(1, open.end-hdlc.FlagBits)}
	}

	r.measure()
	result.repaired = r.frames.anyRepaired()
	if len(r.frames.pending) == 0 {
		result.complete = false
		// What follows the last flag may be a frame that has lost its own.
		if open.end = len(sequence.Levels); open.end-open.first >= r.format.MinBits() {
			result.negLogProb = min(result.negLogProb, open.negLogProbPerBit())
		}
	}
	return result
}

// extractFrame takes the frame out of a gap that the deframer has just closed, by
// repair if need be. It reports whether the gap needs no more thought.
func (r *redecoder) extractFrame(g gap, event hdlc.Event) (done bool) {
	start, end := r.edges[g.first], r.edges[g.end]
	switch frame := r.deframer.Frame(); {
	case event == hdlc.BadCheck:
		r.validator.failed.add(frame, end)
	case event == hdlc.GoodFrame && r.validator.accepts(frame, end, g.judgedNegLogProb(), r.validator.failed.countAt(end)):
		r.frames.add(decodedFrame{start: start, end: end, data: frame})
	}
	if r.frames.endingAt(end) != nil || !r.isNew(end) {
		return true
	}
	if !r.mayRepair || g.Stage != trellis.Final {
		return false
	}
	frame, last := r.repair(g)
	if frame != nil {
		r.frames.add(decodedFrame{start: start, end: r.edges[last], data: frame, repaired: true})
	}
	return frame != nil
}
