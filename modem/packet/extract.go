package packet

import (
	"markspace/modem"
	"markspace/modem/packet/internal/framing"
	"markspace/modem/packet/internal/trellis"
)

// abortPenalty is added for each bit of an abort. No sender puts one in a
// frame, however sure of it the detector may be. At this rate a steady tone is
// far beyond maxNegLogProbPerBit, and a single error that makes an abort is not.
const abortPenalty = 0.25

// A gap is one of a sequence, whose doubts say how far it can be believed.
type gap struct {
	framing.Gap
	trellis.Sequence
}

func (g gap) events() []trellis.ErrorEvent { return g.ErrorEventsWithin(g.First, g.End) }

// negLogProb is minus the natural logarithm of the chance that every level in
// the gap is right.
func (g gap) negLogProb() float64 {
	return trellis.NegLogProb(g.events()) + abortPenalty*float64(g.Aborting)
}

// judgedNegLogProb is what the gap's frame is judged by. Noise makes short gaps by
// the hundred, and some look sure by luck. So one that is shorter than any of AX.25
// must be as sure, bit for bit, as that would have to be.
func (g gap) judgedNegLogProb() float64 {
	if g.Stage == trellis.Hard {
		return hardNegLogProb
	}
	return max(g.negLogProb(), g.negLogProbPerBit()*float64(framing.Format{}.MinBits()))
}

func (g gap) negLogProbPerBit() float64 { return g.negLogProb() / float64(g.End-g.First) }

// searchFlags reports whether a flag in a span may close a frame begun since opened,
// and where a run of them last ended.
func (r *redecoder) searchFlags(levels []byte, s span, opened float64) (closing bool, idling float64) {
	idling = opened
	for g := range r.plain.Gaps(levels) {
		end := r.edges[g.End]
		if g.Holds == framing.Unclosed || end < s.from-2*edgeBits*r.bit {
			continue
		}
		closing = closing || end-idling >= float64(r.format.MinBits())*r.bit && r.isNew(end) && !r.announced.covers(end, s.to)
		if g.Idle {
			idling = max(idling, end)
			r.announced.interrupt(end - framing.IdleFlags*framing.FillBits*r.bit)
		}
	}
	return closing, idling
}

// extractPlain takes the HDLC frames out of a sequence, and adds what is left to a result.
func (r *redecoder) extractPlain(sequence trellis.Sequence, result *extraction) {
	for between := range r.plain.Gaps(sequence.Levels) {
		g := gap{between, sequence}
		if g.Holds == framing.Unclosed { // which may be a frame that has lost its flag
			if len(r.frames.pending) == 0 && g.End-g.First >= r.format.MinBits() {
				result.negLogProb = min(result.negLogProb, g.negLogProbPerBit())
			}
			break
		}
		result.lastFlag = r.edges[g.End]
		if g.Holds != framing.Empty && !r.extractFrame(g) {
			result.negLogProb = min(result.negLogProb, g.negLogProbPerBit())
			result.complete = result.complete && g.First == 0
		}
	}
}

// extractFrame takes the frame out of a gap, by repair if need be. It reports whether the gap needs no more thought.
func (r *redecoder) extractFrame(g gap) (done bool) {
	start, end, now := r.edges[g.First], r.edges[g.End], r.edges[len(g.Levels)]
	found := decodedFrame{start: start, end: end, closed: end, framing: modem.AX25}
	if block := r.announced.find(start); block != nil && block.isTag {
		if now+2*edgeBits*r.bit < block.due {
			return true // the code will do better
		}
		found.start, found.framing = block.start, modem.FX25
	}
	switch {
	case g.Holds == framing.BadCheck:
		r.validator.failed.add(g.Data, end)
	case g.Holds == framing.GoodCheck && r.validator.accepts(g.Data, end, g.judgedNegLogProb(), r.validator.failed.countAt(end)):
		found.data = g.Data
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
	opening, closing := r.edges[min(g.First+framing.FillBits/2, g.End)], r.edges[max(0, g.End-2*framing.FillBits)]
	return r.frames.codedAt(opening) || r.frames.codedAt(closing) || r.announced.covers(closing, r.edges[len(g.Levels)])
}
