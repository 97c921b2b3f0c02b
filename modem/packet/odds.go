package packet

import "math"

// A wrong frame passes the check sequence once in 32,768 tries: the sixteenth
// bit checks parity, which errors in NRZI always keep. Every detection and every
// repair of a spoilt frame is such a try. So, by Bayes's rule, a frame that passes
// is right by 32,768 times the odds that it had before the check. Those are
// estimated here, from the detector's soft output, the tries that failed, and the
// frame's content. The weights are a logistic regression's, rounded, on the tries
// made over the paths of the benchmark of wrong frames.
const (
	// leastOdds, before the check, leave the most doubtful frame that is delivered
	// wrong once in 8,000. Most frames are far surer. This is the strictest limit at
	// which weak signals lose next to nothing by it.
	leastOdds = 1.0 / 4

	// modelRisk is the chance of an error that the detector does not suspect, as
	// when another sender takes over or the clock slips a bit.
	modelRisk = 0.03

	// hardNegLogProb stands in for the soft output of a detector that has none.
	// It admits only frames with addresses, which many errors would have spoilt.
	hardNegLogProb = 3
)

// odds are those of a frame's being right, before its check sequence is looked at.
// negLogProb is minus the natural logarithm of the chance that the detector gives
// it. Each other version of the frame that failed is a sign that this chance is too
// high, and lowers it by Laplace's rule of succession.
func odds(negLogProb float64, failures int, kind content) float64 {
	return likelihoodRatios[kind] / (math.Expm1(negLogProb) + modelRisk) / float64(1+failures)
}

// A validator decides which frames that passed their check are delivered.
type validator struct {
	// These are of well-formed frames whose check sequence was wrong. Repairs
	// that fail count only against other repairs.
	failed, failedRepairs frameLog

	odd frameLog // of the addresses of frames that passed it and looked damaged
}

func newValidator(sameWithin float64) validator {
	none := frameLog{sameWithin: sameWithin}
	return validator{failed: none, failedRepairs: none, odd: none}
}

// accepts reports whether a frame that passed its check is likely enough to be
// right. A station that has sent one that looked damaged is expected to send more.
func (v *validator) accepts(frame []byte, end, negLogProb float64, failures int) bool {
	kind := contentOf(frame)
	if kind == damagedFrame {
		addresses := frame[:min(len(frame), addressBytes)]
		if v.odd.seenElsewhere(addresses, end) {
			kind = binaryFrame
		}
		v.odd.add(addresses, end)
	}
	return odds(negLogProb, failures, kind) >= leastOdds
}
