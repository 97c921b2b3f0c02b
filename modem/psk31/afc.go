package psk31

import (
	"math"
	"math/cmplx"
)

const (
	pullInHz = 22 // a carrier's line is sought this far from the given tone: a third of the way to a neighbour
	reachHz  = 56 // and followed this far as it drifts, which is to the edge of the outer subbands
	followHz = 2  // the most that it may move between two searches: its width on a poor path

	// afcLeadTicks is how far the AFC listens ahead of the detector. It
	// makes up for the lag of the averages.
	afcLeadTicks = 32 * ticksPerSymbol

	// Fading spreads the line, whose strongest part then hops about. Hops within
	// spreadHz are averaged over settleSeconds, as each would jolt the phase.
	// The sweep was flat in both.
	spreadHz      = 6
	settleSeconds = 0.5

	// mostLopsidedHz is how far a signal's centre of gravity may lie from its carrier.
	// A neighbour's skirt, and one tone of its idling, lie twice as far.
	mostLopsidedHz = baud / 4

	// tinyPower keeps digital silence from making zeros and denormal numbers.
	// tinyAmplitude does the same for an amplitude.
	tinyPower, tinyAmplitude = 1e-18, 1e-9
)

// An afc, the automatic frequency control, finds the carrier.
type afc interface {
	// update takes a tick, and reports whether it has searched for the carrier anew.
	update(tick complex64) (searched bool)
	offsetHz() float64
	// code is the one that the signal is sent in, unless isSure says that it is only a guess.
	code() code
	isSure() bool
}

// A tuning is the mean of the places where the carrier was lately found.
type tuning struct {
	offsetHz float64
	averaged float64 // the searches that offsetHz is the mean of, so that the first counts in full
}

// follow takes the result of one of so many searches a second.
func (t *tuning) follow(hz float64, found bool, rate float64) {
	if math.Abs(hz-t.offsetHz) > spreadHz {
		t.offsetHz = hz
	}
	if t.averaged *= 1 - 1/(settleSeconds*rate); found {
		t.averaged++
		t.offsetHz += (hz - t.offsetHz) / t.averaged
	}
}

// turnHz is the frequency of a phasor that turns so far at each step.
func turnHz(turn complex64, rate float64) float64 {
	return cmplx.Phase(complex128(turn)) / (2 * math.Pi) * rate
}
