package psk31

import "markspace/internal/dsp"

const (
	// evenMisfit is the misfit that speaks neither for a signal nor against.
	evenMisfit = 0.3
	// proof is the evidence, in sums of misfit, that it takes to believe that
	// a signal has begun or ended.
	proof = 5
	// squelchLeadSymbols is how long a bit waits for later evidence.
	squelchLeadSymbols = 24
)

// A squelch tells the bits of a signal from those of noise. It is the
// likeliest path through two states, signal and noise, with a price on each
// change; so it can open on a signal's first bit and close after its last.
type squelch struct {
	waiting dsp.History[verdict]
	past    float32 // by how much the bits that have left favour a signal
}

func newSquelch() squelch {
	return squelch{waiting: dsp.NewHistory[verdict](squelchLeadSymbols), past: -proof}
}

// pass takes a bit and returns an older one, and whether that was signal.
func (s *squelch) pass(latest verdict) (oldest verdict, open bool) {
	oldest = s.waiting.Push(latest)
	s.past = weighUp(s.past, oldest)
	var future float32
	for age := range squelchLeadSymbols {
		future = weighUp(future, s.waiting.Ago(age))
	}
	return oldest, s.past+future > 0
}

// weighUp adds a bit's evidence to a balance.
func weighUp(balance float32, bit verdict) float32 {
	evidence := evenMisfit - bit.misfit
	if bit.bare { // a steady tone fits perfectly, but ends a transmission
		evidence = -evenMisfit
	}
	return min(max(balance+evidence, -proof), proof)
}
