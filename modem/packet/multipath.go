package packet

import (
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/trellis"
)

// multipathBudgetPerBit lets every clock be tried on a frame, and again if a false flag came
// first. It is a budget of its own, so that other hypotheses lose nothing by it.
const multipathBudgetPerBit = 12

// A multipathDemodulator can also follow a path on which the tones fade by turns.
type multipathDemodulator interface {
	// MayHaveFaded reports whether the signal of the last sequence is worth that.
	MayHaveFaded() bool
	// DetectMultipath decides the loaded bits of that signal.
	DetectMultipath() trellis.Sequence
}

// rigidClocks cannot slip in a fade. But a late echo looks just like an early one of the next
// bit, so the one that fits best may be half a bit out, or gain or lose a bit in a frame.
var rigidClocks = [...]clock.Timing{
	{Rigid: true}, {Rigid: true, Early: 0.5},
	{Rigid: true, Gained: -1}, {Rigid: true, Gained: 1},
	{Rigid: true, Gained: -1, Early: 0.5}, {Rigid: true, Gained: 1, Early: 0.5},
}

// tryMultipath reads a span that has just failed as an HF path would have left it. It reports
// whether that found every frame.
func (r *redecoder) tryMultipath(s span) (done bool) {
	if r.multipath == nil || r.multipathBudget.bits == 0 || !r.multipath.MayHaveFaded() {
		return false
	}
	for _, timing := range rigidClocks {
		if r.multipathBudget.bits == 0 || !r.load(s, runUpBits, timing) {
			break
		}
		r.multipathBudget.spend(len(r.edges))
		if r.extractFrames(r.multipath.DetectMultipath()).complete {
			return true
		}
	}
	return false
}
