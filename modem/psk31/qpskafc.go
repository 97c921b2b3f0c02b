package psk31

import "math"

const (
	// The band is cut into overlapping subbands out to reachHz. A signal midway
	// between two still lies in the flat part of both.
	qpskSubbandHz    = baud / 4
	qpskSubbandCount = 15
	// Each is tried at so many frequencies, which leaves an error of 11 degrees a symbol at most.
	trialsPerSubband = 4
	trialSpacingHz   = qpskSubbandHz / trialsPerSubband

	// qpskPullInHz stops short of the nearer idling tone of a neighbour 50 Hz away.
	qpskPullInHz = baud
	// summitShare allows for a signal midway between two subbands.
	summitShare = 0.85

	// trialSymbols is the memory of the trials and of the clocks: a preamble.
	trialSymbols = 32
	// qpskLevelTicks is long enough for a reversal not to move the level.
	qpskLevelTicks = 6 * ticksPerSymbol
	// It rises at once, or the first symbols would outweigh the rest. Idling has a crest of 2.
	mostCrest = 2

	// A trial's fit is the share of its subband's power that the code explains. The
	// best on noise is 0.80 and seldom over 0.83; a signal at -13 dB has 0.84. Below
	// sureFit the subband must also have leastContrast times the power of the
	// quietest, as a signal at -16 dB has and noise seldom does.
	leastFit, sureFit, leastContrast = 0.75, 0.86, 2.2
	// leastSteps must weigh in a subband's sums, as the code fits any few.
	leastSteps = 24
	// mostQPSKLopsidedHz is less than mostLopsidedHz, as there is no flutter to allow for.
	mostQPSKLopsidedHz = baud / 6
	// Another frequency or sense must score better than the one in hand by this factor.
	trialHysteresis = 1.05
	// Clean text scores about 1.2 times as much in the right sense as in the wrong one.
	sureSenseRatio = 1.1
)

// A qpskAFC finds the carrier of QPSK31, and its phase sense. The line that a
// fourth power leaves is too weak for that, so it goes by the code: it runs a
// differential Viterbi decoder at each frequency in each sense, and sees which fits.
type qpskAFC struct {
	subbands [qpskSubbandCount]qpskSubband
	off      bool // only the sense is sought

	ticks int     // since the last search
	level float32 // mean power of the subbands

	tuning    tuning
	sense     sense
	senseWins int // searches in a row, up to trialSymbols. Only text tells the senses apart
}

func newQPSKAFC(off bool) *qpskAFC {
	a := &qpskAFC{off: off}
	for i := range a.subbands {
		a.subbands[i] = newQPSKSubband(float64(i-qpskSubbandCount/2) * qpskSubbandHz)
	}
	return a
}

func (a *qpskAFC) offsetHz() float64 { return a.tuning.offsetHz }
func (a *qpskAFC) code() code        { return qpskCodes[a.sense] }
func (a *qpskAFC) isSure() bool      { return a.senseWins == trialSymbols }

func (a *qpskAFC) update(tick complex64) (searched bool) {
	var power float32
	for i := range a.subbands {
		power += a.subbands[i].filter(tick) / qpskSubbandCount
	}
	// All is divided by the level, so that a weak station soon outweighs the memory of a strong one.
	a.level = max(a.level+(power+tinyPower-a.level)/qpskLevelTicks, power/mostCrest)
	for i := range a.subbands {
		a.subbands[i].advance(1/a.level, a.ticks)
	}
	if a.ticks = (a.ticks + 1) % ticksPerSymbol; a.ticks == 0 {
		a.search()
	}
	return a.ticks == 0
}

// search moves to the trial with the best score, if any can be believed.
func (a *qpskAFC) search() {
	best, bestHz := a.best()
	if best == nil {
		a.senseWins = 0
		a.tuning.follow(a.tuning.offsetHz, false, baud)
		return
	}
	switch own, other := real(best.sums[a.sense]), real(best.sums[a.sense.opposite()]); {
	case other > trialHysteresis*own:
		a.sense, a.senseWins = a.sense.opposite(), 0
	case own > sureSenseRatio*other:
		a.senseWins = min(a.senseWins+1, trialSymbols)
	default:
		a.senseWins = 0
	}
	if !a.off {
		a.tuning.follow(bestHz+turnHz(best.sums[a.sense], baud), true, baud)
	}
}

// best returns the believable trial that scores most, or nil. The frequency in
// hand defends its place even while a fade or a neighbour makes it unbelievable.
func (a *qpskAFC) best() (best *trial, bestHz float64) {
	most, quietest := float32(0), a.subbands[0].power
	for i := range a.subbands {
		quietest = min(quietest, a.subbands[i].power)
	}
	for i := range a.subbands {
		s := &a.subbands[i]
		least := sureFit * s.power
		if s.power > leastContrast*quietest {
			least = leastFit * s.power
		}
		for j := range s.trials {
			t, hz := &s.trials[j], s.hz+trialHz(j)
			score := t.score() * a.weight(i, hz)
			switch {
			case score <= most:
			case t.score() > least && s.mayHoldCarrierAt(hz):
				most, best, bestHz = score, t, hz
			case math.Abs(hz-a.tuning.offsetHz) <= followHz:
				most, best = score, nil
			}
		}
	}
	return best, bestHz
}

// weight favours the frequency in hand. Any but the given tone must lie on a summit
// of the spectrum, and not on the skirt of a signal, where its bits fit inverted.
func (a *qpskAFC) weight(subband int, hz float64) float32 {
	beside := max(a.subbands[max(subband-1, 0)].power, a.subbands[min(subband+1, qpskSubbandCount-1)].power)
	switch {
	case a.off && hz != 0, math.Abs(hz) > followHz && a.subbands[subband].power < summitShare*beside:
		return 0
	case math.Abs(hz-a.tuning.offsetHz) <= followHz:
		return trialHysteresis
	case math.Abs(hz) <= qpskPullInHz:
		return 1
	}
	return 0
}
