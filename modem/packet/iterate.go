package packet

import (
	"math"

	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/trellis"
)

const (
	// maxNegLogProbPerBit is the limit from which refining is in vain. Frames that
	// are found in the end start below 0.02, and noise near 0.1: it lies between.
	maxNegLogProbPerBit = 0.045
	// improvementRatio is the share of the least negLogProb so far that another
	// hypothesis must stay under to be worth refining too. The value is empirical:
	// a higher one costs time on frames that are lost anyway.
	improvementRatio = 0.9

	// keptOpenBits stay open after a run that failed. Whatever looked like a flag
	// among them may have been an error in a frame that is still coming. They
	// hold 192 bytes, more than nearly any beacon.
	keptOpenBits = 1536

	// Each bit that passes adds so many to the budget of bits to be detected, which
	// bounds the work on a signal that has a clock but no frames. That is about
	// four hypotheses with all their rounds; the limit allows a long frame as many.
	usualBudgetPerBit = 32
	maxBudget         = 200_000
)

// A budget is the bits that may be detected before runs must be cut short.
type budget struct{ perBit, bits float64 }

func (b *budget) earn(passed float64) { b.bits = min(maxBudget, b.bits+b.perBit*passed) }
func (b *budget) spend(bits int)      { b.bits = max(0, b.bits-float64(bits)) }

// An extraction says what a sequence leaves to be found.
type extraction struct {
	complete   bool    // there are frames, or one is coming, and nothing else that could be one
	repaired   bool    // some of them had to be
	negLogProb float64 // for each bit, in the likeliest place that holds no frame yet
	lastFlag   float64
}

// redecode detects a span under one hypothesis after another until its frames are
// found. If it need not be thorough, it tries only the first. It returns the
// instant before which no further run would help.
func (r *redecoder) redecode(s span, thorough bool) (settled float64) {
	r.budget.earn((s.to - r.lastRun) / r.bit)
	r.multipathBudget.earn((s.to - r.lastRun) / r.bit)
	r.best = extraction{negLogProb: maxNegLogProbPerBit, lastFlag: s.to}
	r.tryHypotheses(s, thorough)
	r.lastRun = s.to
	if len(r.frames.pending) > 0 {
		return s.from // what follows the frames may be the start of another
	}
	return min(r.best.lastFlag, s.to-keptOpenBits*r.bit)
}

// tryHypotheses goes from the likeliest hypothesis about the sender to the least likely.
func (r *redecoder) tryHypotheses(s span, thorough bool) {
	// try reports whether there is more to find.
	try := func(timing clock.Timing, hypothesis int) bool {
		if !r.load(s, runUpBits, timing) {
			return false
		}
		blind, ok := r.demodulator.DetectBlind(hypothesis)
		return ok && !r.iterate(blind)
	}
	goOn := try(r.timings[0], 0) && thorough && !r.tryMultipath(s)
	for _, timing := range r.timings[1:] {
		goOn = goOn && r.budget.bits > 0 && try(timing, 0)
	}
	for hypothesis := 1; goOn && r.budget.bits > 0; hypothesis++ {
		goOn = try(steadyClock, hypothesis)
	}
}

// iterate estimates and detects in turn (decision-directed estimation), from a
// blind sequence if that is the most promising so far. It reports whether that found
// every frame. After a repair it still goes on, since a later round may read the
// frame outright.
func (r *redecoder) iterate(blind trellis.Sequence) (done bool) {
	r.budget.spend(len(blind.Levels))
	result := r.extractFrames(blind)
	for round := 0; !result.complete || result.repaired; round++ {
		sequence, ok := r.demodulator.Refine(round)
		if !ok {
			break
		}
		r.budget.spend(len(sequence.Levels))
		result = r.extractFrames(sequence)
		if round == 0 && !result.complete {
			if result.negLogProb >= improvementRatio*r.best.negLogProb {
				break
			}
			r.best = result
		}
	}
	return result.complete
}

// extractFrames takes the frames of every framing out of a sequence.
func (r *redecoder) extractFrames(sequence trellis.Sequence) extraction {
	result := extraction{complete: true, negLogProb: math.Inf(1), lastFlag: r.edges[0]}
	r.extractCoded(sequence, &result)
	r.extractPlain(sequence, &result)
	r.measure()

	now := r.edges[len(sequence.Levels)]
	result.complete = result.complete && (len(r.frames.pending) > 0 || r.announced.covers(now, now+2*edgeBits*r.bit))
	result.repaired = r.frames.anyRepaired()
	return result
}
