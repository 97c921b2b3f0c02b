package psk31

import (
	"math"
	"math/cmplx"

	"markspace/internal/dsp"
)

const (
	// The band is cut into overlapping subbands out to reachHz. A signal midway
	// between two loses 0.2 dB in the filter.
	qpskSubbandHz    = baud / 4
	qpskSubbandCount = 15
	// Each is tried at so many frequencies, which leaves an error of 11 degrees a symbol at most.
	trialsPerSubband = 4
	trialSpacingHz   = qpskSubbandHz / trialsPerSubband

	// trialSymbols is the memory of the trials and of the clocks: a preamble.
	trialSymbols = 32
	// qpskLevelTicks is long enough for a reversal not to move the level.
	qpskLevelTicks = 6 * ticksPerSymbol

	// leastFit is the share of a subband's power that the code must explain for
	// a signal to be believed. It explains 0.62 of noise, give or take 0.03.
	leastFit = 0.72
	// mostLopsidedHz is how far a signal's centre of gravity may lie from its
	// carrier. A lone tone, which would pass for idling, lies twice as far.
	mostLopsidedHz = baud / 4
	// Another frequency or sense must score better than the one in hand by this factor.
	trialHysteresis = 1.05
)

// nyquistPulse is the matched filter with the overlap of its neighbours taken
// out, to first order. It passes the two tones of idling as it does the carrier.
var nyquistPulse = func() (taps [len(pulse) + 2*ticksPerSymbol]float32) {
	for i, tap := range pulse {
		taps[i] -= overlap * tap
		taps[i+ticksPerSymbol] += tap
		taps[i+2*ticksPerSymbol] -= overlap * tap
	}
	return taps
}()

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
	senseSure bool // the signal in hand has sent text, which idling cannot tell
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
func (a *qpskAFC) isSure() bool      { return a.senseSure }

func (a *qpskAFC) update(tick complex64) (searched bool) {
	var power float32
	for i := range a.subbands {
		power += a.subbands[i].filter(tick) / qpskSubbandCount
	}
	// All is divided by the level, so that a weak station soon outweighs the memory of a strong one.
	a.level += (power + tinyPower - a.level) / qpskLevelTicks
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
	best, bestHz := a.best(func(hz float64) float32 {
		switch {
		case math.Abs(hz-a.tuning.offsetHz) <= followHz:
			return trialHysteresis
		case math.Abs(hz) <= pullInHz:
			return 1
		}
		return 0
	})
	if best == nil {
		a.senseSure = false
		a.tuning.follow(a.tuning.offsetHz, false, baud)
		return
	}
	// Half the symbol rate to each side, a part of the signal fits with every bit inverted.
	carrier, carrierHz := a.best(func(hz float64) float32 {
		if math.Abs(math.Abs(hz-bestHz)-baud/2) <= followHz && math.Abs(hz) <= pullInHz+baud/2 {
			return 1
		}
		return 0
	})
	if carrier != nil && carrier.score() > sidebandRatio*best.score() {
		best, bestHz = carrier, carrierHz
	}
	for s, sum := range best.sums {
		if real(sum) > trialHysteresis*real(best.sums[senses-1-sense(s)]) {
			a.sense, a.senseSure = sense(s), true
		}
	}
	if !a.off {
		a.tuning.follow(bestHz+turnHz(best.sums[a.sense], baud), true, baud)
	}
}

// best returns the believable trial whose score, times the weight of its
// frequency, is greatest, or nil.
func (a *qpskAFC) best(weight func(hz float64) float32) (best *trial, bestHz float64) {
	var most float32
	for i := range a.subbands {
		s := &a.subbands[i]
		for j := range s.trials {
			t, hz := &s.trials[j], s.hz+trialHz(j)
			if t.score() <= leastFit*s.power || a.off && hz != 0 {
				continue
			}
			if score := t.score() * weight(hz); score > most && math.Abs(s.centreHz()-hz) < mostLopsidedHz {
				most, best, bestHz = score, t, hz
			}
		}
	}
	return best, bestHz
}

// turnHz is the frequency of a phasor that turns so far at each step.
func turnHz(turn complex64, rate float64) float64 {
	return cmplx.Phase(complex128(turn)) / (2 * math.Pi) * rate
}

// trialHz is a trial's offset from its subband's centre.
func trialHz(index int) float64 { return float64(index-trialsPerSubband/2) * trialSpacingHz }

// A qpskSubband times the symbols in its part of the band, and gives the steps
// between them to its trials. Its sums all fade over trialSymbols.
type qpskSubband struct {
	hz       float64
	mixer    dsp.Oscillator
	mixed    dsp.History[complex64]
	filtered dsp.History[complex64]

	turn   complex64               // the autocorrelation from one tick to the next
	pulses [ticksPerSymbol]float32 // the power at each tick of a symbol
	due    int                     // ticks to the next symbol
	symbol complex64               // the last
	power  float32                 // of the symbols
	trials [trialsPerSubband]trial
}

const trialMemory = 1 - 1.0/trialSymbols

func newQPSKSubband(hz float64) qpskSubband {
	s := qpskSubband{
		hz:       hz,
		mixer:    dsp.NewOscillator(-hz, tickRate),
		mixed:    dsp.NewHistory[complex64](len(nyquistPulse)),
		filtered: dsp.NewHistory[complex64](2),
	}
	for i := range s.trials {
		s.trials[i].untwist = complex64(dsp.Phasor(-trialHz(i) / baud))
	}
	return s
}

func (s *qpskSubband) filter(tick complex64) (power float32) {
	s.mixed.Push(dsp.Mul(tick, s.mixer.Next()))
	s.filtered.Push(dsp.Weigh(s.mixed.Values(), nyquistPulse[:]))
	return dsp.Power(s.filtered.Ago(0))
}

// advance takes the gain for the tick just filtered, and that tick's place in the cycle of a symbol.
func (s *qpskSubband) advance(gain float32, place int) {
	latest := s.filtered.Ago(0)
	s.turn += dsp.Scale(dsp.Scale(dsp.MulConj(latest, s.filtered.Ago(1)), gain)+tinyAmplitude-s.turn, 1.0/(trialSymbols*ticksPerSymbol))
	s.pulses[place] = trialMemory*s.pulses[place] + gain*dsp.Power(latest) + tinyPower
	if s.due--; s.due > 0 {
		return
	}
	symbol := dsp.Scale(latest, dsp.Sqrt(gain))
	s.power = trialMemory*s.power + dsp.Abs(symbol)*dsp.Abs(s.symbol) + tinyAmplitude
	for i := range s.trials {
		s.trials[i].advance(dsp.MulConj(symbol, s.symbol))
	}
	s.symbol, s.due = symbol, s.ticksToPeak(place)
}

// ticksToPeak is Oerder and Meyr's clock: the phase at which the power pulses.
func (s *qpskSubband) ticksToPeak(place int) int {
	var line complex64
	for i, phasor := range &clockPhasors {
		line += dsp.Scale(phasor, s.pulses[(place+i)%ticksPerSymbol])
	}
	return ticksPerSymbol + int(math.Round(float64(dsp.Angle(line))/(2*math.Pi)*ticksPerSymbol))
}

var clockPhasors = func() (phasors [ticksPerSymbol]complex64) {
	for i := range phasors {
		phasors[i] = complex64(dsp.Phasor(float64(i) / ticksPerSymbol))
	}
	return phasors
}()

// centreHz is the centre of gravity of the subband's spectrum.
func (s *qpskSubband) centreHz() float64 { return s.hz + turnHz(s.turn, tickRate) }

// A trial is a Viterbi decoder that keeps no bits. A path is the sum of the
// steps with its shifts undone: the real part is its score, and the angle tells
// how far the trial is off tune.
type trial struct {
	untwist complex64 // takes the trial's own frequency out of a step
	paths   [senses][qpskStates]complex64
	sums    [senses]complex64 // of the best paths
}

func (t *trial) score() float32 { return max(real(t.sums[usualSense]), real(t.sums[mirroredSense])) }

func (t *trial) advance(step complex64) {
	var undone [shifts]complex64
	for s, phasor := range phasors {
		undone[s] = dsp.MulConj(dsp.Mul(step, t.untwist), phasor) + complex(tinyPower, tinyPower)
	}
	for sense, code := range qpskCodes {
		before, best := t.paths[sense], complex64(0)
		for state := range qpskStates {
			pair := [...]complex64{before[state/2] + undone[code[state]], before[(state+qpskStates)/2] + undone[code[state+qpskStates]]}
			path := pair[math.Float32bits(real(pair[0])-real(pair[1]))>>31] // the greater, with no branch to mispredict
			if t.paths[sense][state] = dsp.Scale(path, trialMemory); real(path) > real(best) {
				best = path
			}
		}
		t.sums[sense] = dsp.Scale(best, trialMemory)
	}
}
