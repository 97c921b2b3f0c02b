package psk31

import "markspace/internal/dsp"

const (
	// evenMisfit is the misfit that speaks neither for a signal nor against. It
	// lies between a weak signal's and noiseMisfit; 0.2 and 0.4 each lost text in the sweep.
	evenMisfit = 0.3
	// switchCost is the evidence, in sums of misfit, that it takes to believe that
	// a signal has begun or ended: 17 perfect symbols, which is half a preamble.
	// Twice as much lost text in the sweep.
	switchCost = 5
	// squelchLeadSymbols is the longest that a bit waits for later evidence. It
	// is long enough for switchCost to be paid at a misfit of 0.1.
	squelchLeadSymbols = 24
)

// A squelch tells the bits of a signal from those of noise. It is the
// likeliest path through two states, signal and noise, with a price on each
// change; so it can open on a signal's first bit and close after its last. A
// bit waits only for as long as later ones could change its fate.
type squelch struct {
	recent  dsp.History[decision]
	waiting int     // of the recent bits
	past    float32 // by how much the bits that have left favour a signal
}

func newSquelch() squelch {
	return squelch{recent: dsp.NewHistory[decision](squelchLeadSymbols + 1), past: -switchCost}
}

// push takes a bit. Call pop until it gives no more.
func (s *squelch) push(bit decision) {
	s.recent.Push(bit)
	s.waiting++
}

// pop returns the oldest bit and whether it was signal, if that is settled.
func (s *squelch) pop() (oldest decision, open, ok bool) {
	if s.waiting == 0 {
		return oldest, false, false
	}
	oldest = s.recent.Ago(s.waiting - 1)
	past := accumulate(s.past, oldest)
	open = past+s.future(0) > 0
	isSettled := past+s.future(-switchCost) > 0 || past+s.future(switchCost) <= 0
	if !isSettled && s.waiting <= squelchLeadSymbols && !s.recent.Ago(0).silent {
		return oldest, false, false
	}
	s.past = past
	s.waiting--
	return oldest, open && !oldest.silent, true
}

// future is by how much the bits after the oldest favour a signal, if those
// that are still to come do so by the given balance.
func (s *squelch) future(balance float32) float32 {
	for age := range s.waiting - 1 {
		balance = accumulate(balance, s.recent.Ago(age))
	}
	return balance
}

// accumulate adds a bit's evidence to a balance.
func accumulate(balance float32, bit decision) float32 {
	evidence := evenMisfit - bit.misfit
	if bit.unmodulated || bit.silent { // a steady tone fits perfectly, but ends a transmission
		evidence = -evenMisfit
	}
	return min(max(balance+evidence, -switchCost), switchCost)
}
