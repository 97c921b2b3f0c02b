package packet

import "markspace/modem/packet/internal/trellis"

const (
	// hopeless is the surprise for each bit from which refining is in vain.
	// Frames that are found in the end start below 0.02, and noise near 0.1.
	hopeless = 0.045
	// clearlyBetter is the share of the least surprise so far that another
	// guess must stay under to be worth refining too.
	clearlyBetter = 0.9

	// keptOpenBits stay open after a study that failed. Whatever looked like a
	// flag among them may have been an error in a frame that is still coming.
	keptOpenBits = 1536

	// Each bit that passes earns credit for reading so many, up to a limit. That
	// bounds the work on a signal that has a clock but no frames.
	creditPerBit = 32
	mostCredit   = 200_000
)

// study reads a span in one way after another until its frames are found. If
// it need not be thorough, it tries only the usual way. It returns the instant
// before which no further study would help.
func (r *reader) study(s span, thorough bool) (settled float64) {
	r.credit = min(mostCredit, r.credit+creditPerBit*(s.to-r.studied)/r.bit)
	r.best = verdict{surprise: hopeless, lastFlag: s.to}
	r.tryWays(s, thorough)
	r.studied = s.to
	if len(r.finds.waiting) > 0 {
		return s.from // what follows the frames may be the start of another
	}
	return min(r.best.lastFlag, s.to-keptOpenBits*r.bit)
}

// tryWays goes from the likeliest way to the least likely.
func (r *reader) tryWays(s span, thorough bool) {
	// try reports whether to go on to the next way.
	try := func(clockReach float32, way int) bool {
		if !r.load(s, runUpBits, clockReach) {
			return false
		}
		guess, ok := r.demodulator.Guess(way)
		return ok && !r.pursue(guess) && thorough && r.credit > 0
	}
	goOn := try(steadyClock, 0) && try(wanderingClock, 0)
	for way := 1; goOn; way++ {
		goOn = try(steadyClock, way)
	}
}

// pursue refines a guess if it is the most promising so far, and reports
// whether that found every frame. After a repair it still goes on, since a
// later round may read the frame outright.
func (r *reader) pursue(guess trellis.Reading) (done bool) {
	result := r.harvest(guess)
	for round := 0; !result.complete || result.repaired; round++ {
		reading, ok := r.demodulator.Refine(round)
		if !ok {
			break
		}
		result = r.harvest(reading)
		if round == 0 && !result.complete {
			if result.surprise >= clearlyBetter*r.best.surprise {
				break
			}
			r.best = result
		}
	}
	return result.complete
}
