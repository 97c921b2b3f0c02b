package packet

import (
	"math"

	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/trellis"
)

// abortSurprise is added for each bit of an abort. No sender puts one in a
// frame, however sure of it the detector may be.
const abortSurprise = 0.25

// A verdict says what a reading leaves to be found.
type verdict struct {
	complete bool    // there are frames, and nothing else that could be one
	repaired bool    // some of them had to be
	surprise float64 // for each bit, in the likeliest gap that holds no frame yet
	lastFlag float64
}

// A gap is what lies between two flags in a reading, with those flags.
type gap struct {
	trellis.Reading
	first, end int // indexes of Levels; first is 0 if no flag opens the gap
	aborting   int // bits
}

func (g gap) doubts() []trellis.Doubt { return g.DoubtsWithin(g.first, g.end) }

// surprise is minus the natural logarithm of the chance that every level in
// the gap is right.
func (g gap) surprise() float64 {
	return trellis.Surprise(g.doubts()) + abortSurprise*float64(g.aborting)
}

// evidence is the surprise by which the gap's frame is judged. Noise makes short
// gaps by the hundred, and some look sure by luck. So one that is shorter than
// any of AX.25 must be as sure, bit for bit, as that would have to be.
func (g gap) evidence() float64 {
	if g.Stage == trellis.Sliced {
		return hardNegLogProb
	}
	return max(g.surprise(), g.surprisePerBit()*float64(hdlc.Format{}.MinBits()))
}

func (g gap) surprisePerBit() float64 { return g.surprise() / float64(g.end-g.first) }

// harvest takes the frames out of a reading.
func (r *reader) harvest(reading trellis.Reading) verdict {
	r.credit = max(r.credit-float64(len(reading.Levels)), 0)
	result := verdict{complete: true, surprise: math.Inf(1), lastFlag: r.edges[0]}
	r.deframer.Reset(r.format)
	open := gap{Reading: reading}
	for k, level := range reading.Levels {
		event := r.deframer.Push(level)
		if r.deframer.Aborting() {
			open.aborting++
		}
		if event == hdlc.Nothing {
			continue
		}
		open.end, result.lastFlag = k+1, r.edges[k+1]
		if event != hdlc.BareFlag && !r.harvestGap(open, event) {
			result.surprise = min(result.surprise, open.surprisePerBit())
			result.complete = result.complete && open.first == 0
		}
		open = gap{Reading: reading, first: max(1, open.end-hdlc.FlagBits)}
	}

	r.measure()
	result.repaired = r.finds.anyRepaired()
	if len(r.finds.waiting) == 0 {
		result.complete = false
		// What follows the last flag may be a frame that has lost its own.
		if open.end = len(reading.Levels); open.end-open.first >= r.format.MinBits() {
			result.surprise = min(result.surprise, open.surprisePerBit())
		}
	}
	return result
}

// harvestGap takes the frame out of a gap that the deframer has just closed, by
// repair if need be. It reports whether the gap needs no more thought.
func (r *reader) harvestGap(g gap, event hdlc.Event) (done bool) {
	start, end := r.edges[g.first], r.edges[g.end]
	switch frame := r.deframer.Frame(); {
	case event == hdlc.BadCheck:
		r.judge.failed.add(frame, end)
	case event == hdlc.GoodFrame && r.judge.accepts(frame, end, g.evidence(), r.judge.failed.countAt(end)):
		r.finds.add(find{start: start, end: end, data: frame})
	}
	if r.finds.endingAt(end) != nil || !r.isNews(end) {
		return true
	}
	if !r.mayRepair || g.Stage != trellis.Final {
		return false
	}
	frame, last := r.repair(g)
	if frame != nil {
		r.finds.add(find{start: start, end: r.edges[last], data: frame, repaired: true})
	}
	return frame != nil
}
