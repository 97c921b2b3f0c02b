package psk31

import "markspace/internal/dsp"

const (
	// The flutter detector's gain for a symbol, in nats, counts only within these
	// bounds, as no real signal fits its model better and any static fits worse.
	leastFlutterGain, mostFlutterGain = -4, 6
	// evenFlutterGain lies between what noise gives, -0.5, and a signal that can be read, 2.
	evenFlutterGain = 1
	// misfitPerNat puts a clean symbol, which gains 4, at a misfit of zero.
	misfitPerNat = evenMisfit / (4 - evenFlutterGain)
	// noiseMisfit is the mean misfit of noise.
	noiseMisfit = 0.5
	// The gain is averaged over a preamble, and the misfit over a slow fade as well.
	gainSymbols, misfitSymbols = 32, 64
	// The misfit must be high over recentSymbols too, or it is only the noise before a signal.
	recentSymbols = 16
	// The flutter detector makes fewer errors where its gain above even, times the
	// other's misfit, exceeds 0.1, in a sweep from -10 to 30 dB and 0.5 to 10 Hz of spread.
	toFlutter, toCoherent = 0.2, 0.04
)

// A selector joins the bits of the two detectors into one stream, taking them
// from whichever suits the path.
type selector struct {
	misfit       float32 // the coherent detector's mean
	recentMisfit float32 // the same over a shorter time
	gain         float32 // the flutter detector's mean
	fluttering   bool

	flutterBits dsp.History[decision] // they come earlier, so a change needs the last few
	flutterOnes onesRun
	lastTick    int64 // of the last bit that was selected
	selected    []decision
}

func newSelector() selector {
	return selector{misfit: noiseMisfit, flutterBits: dsp.NewHistory[decision](binaryTraceback.long / (ticksPerSymbol - 1))}
}

// addFlutter takes the flutter detector's next symbol.
func (s *selector) addFlutter(next symbol) {
	bit := decision{tick: next.tick, one: next.one, silent: next.silent, unmodulated: s.flutterOnes.isUnmodulated(next.one)}
	gain := min(max(next.gain, leastFlutterGain), mostFlutterGain)
	switch {
	case bit.unmodulated || bit.silent:
		gain = 0
	case bit.one: // any tone fits as well, such as a dash of Morse
		gain = min(gain, evenFlutterGain)
	}
	bit.misfit = max(0, evenMisfit-misfitPerNat*(gain-evenFlutterGain))
	s.gain = max(s.gain+(gain-s.gain)/gainSymbols, 0) // noise leaves no debt
	s.flutterBits.Push(bit)
}

// pick takes the coherent detector's next bit, which may be known to be clean.
// It returns the bits that follow in the stream, valid until the next call.
func (s *selector) pick(coherent decision, isClean bool) []decision {
	if s.misfit += (coherent.misfit - s.misfit) / misfitSymbols; isClean {
		s.misfit = 0 // the noise before a signal, or a fade that is over, says nothing of the path
	}
	s.recentMisfit += (coherent.misfit - s.recentMisfit) / recentSymbols
	advantage := (s.gain - evenFlutterGain) * min(s.misfit, s.recentMisfit)
	s.fluttering = advantage > toFlutter || s.fluttering && advantage > toCoherent

	s.selected = s.selected[:0]
	if !s.fluttering {
		s.add(coherent)
		return s.selected
	}
	for _, bit := range s.flutterBits.Values() {
		if bit.tick <= coherent.tick+ticksPerSymbol/2 {
			s.add(bit)
		}
	}
	return s.selected
}

func (s *selector) add(bit decision) {
	if bit.tick > s.lastTick+ticksPerSymbol/2 {
		s.selected, s.lastTick = append(s.selected, bit), bit.tick
	}
}
