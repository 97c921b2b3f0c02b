package packet

import (
	"markspace/modem"
	"markspace/modem/packet/internal/framing"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/trellis"
)

// abortPenalty is added for each bit of an abort. No sender puts one in a
// frame, however sure of it the detector may be. At this rate a steady tone is
// far beyond maxNegLogProbPerBit, and a single error that makes an abort is not.
const abortPenalty = 0.25

// plainDeframers read HDLC in a sequence, and in its repairs.
type plainDeframers struct{ sequence, repair hdlc.Deframer }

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

// searchFlags reports whether a flag in a span may close a frame begun since opened,
// and where a run of them last ended.
func (r *redecoder) searchFlags(levels []byte, s span, opened float64) (closing bool, idling float64) {
	deframer := &r.plain.sequence
	deframer.Reset(r.format)
	idling = opened
	for k, level := range levels {
		end := r.edges[k+1]
		if deframer.Push(level) == hdlc.Nothing || end < s.from-2*edgeBits*r.bit {
			continue
		}
		closing = closing || end-idling >= float64(r.format.MinBits())*r.bit && r.isNew(end) && !r.announced.covers(end, s.to)
		if deframer.Idling(framing.IdleFlags) {
			idling = max(idling, end)
			r.announced.interrupt(end - framing.IdleFlags*framing.FillBits*r.bit)
		}
	}
	return closing, idling
}

// extractPlain takes the HDLC frames out of a sequence, and adds what is left to a result.
func (r *redecoder) extractPlain(sequence trellis.Sequence, result *extraction) {
	deframer := &r.plain.sequence
	deframer.Reset(r.format)
	open := gap{Sequence: sequence}
	for k, level := range sequence.Levels {
		event := deframer.Push(level)
		if deframer.Aborting() {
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

	// What follows the last flag may be a frame that has lost its own.
	if open.end = len(sequence.Levels); len(r.frames.pending) == 0 && open.end-open.first >= r.format.MinBits() {
		result.negLogProb = min(result.negLogProb, open.negLogProbPerBit())
	}
}

// extractFrame takes the frame out of a gap that the deframer has just closed, by
// repair if need be. It reports whether the gap needs no more thought.
func (r *redecoder) extractFrame(g gap, event hdlc.Event) (done bool) {
	start, end, now := r.edges[g.first], r.edges[g.end], r.edges[len(g.Levels)]
	found := decodedFrame{start: start, end: end, closed: end, framing: modem.AX25}
	if block := r.announced.find(start); block != nil && block.isTag {
		if now+2*edgeBits*r.bit < block.due {
			return true // the code will do better
		}
		found.start, found.framing = block.start, modem.FX25
	}
	switch frame := r.plain.sequence.Frame(); {
	case event == hdlc.BadCheck:
		r.validator.failed.add(frame, end)
	case event == hdlc.GoodFrame && r.validator.accepts(frame, end, g.judgedNegLogProb(), r.validator.failed.countAt(end)):
		found.data = frame
		r.frames.add(found)
	}
	isNew := r.isNew(end) || found.framing == modem.FX25
	if r.frames.closedAt(end) != nil || !isNew || r.isCoded(g) {
		return true
	}
	if !r.mayRepair || g.Stage != trellis.Final {
		return false
	}
	frame, last := r.repair(g)
	if frame != nil {
		found.data, found.end, found.closed, found.repaired = frame, r.edges[last], r.edges[last], true
		r.frames.add(found)
	}
	return frame != nil
}

// isCoded reports whether either flag of a gap is only some bits of a coded frame.
func (r *redecoder) isCoded(g gap) bool {
	opening, closing := r.edges[min(g.first+hdlc.FlagBits/2, g.end)], r.edges[max(0, g.end-2*hdlc.FlagBits)]
	return r.frames.codedAt(opening) || r.frames.codedAt(closing) || r.announced.covers(closing, r.edges[len(g.Levels)])
}
