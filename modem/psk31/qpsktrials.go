package psk31

import (
	"math"

	"markspace/internal/dsp"
)

// qpskSubbandTaps pass the two tones of idling as they do the carrier. The matched
// filter would let the symbols overlap, for which the trials do not allow.
var qpskSubbandTaps = dsp.LowPassTaps(0.45*baud, baud, 40, tickRate)

// trialHz is a trial's offset from its subband's centre.
func trialHz(index int) float64 { return float64(index-trialsPerSubband/2) * trialSpacingHz }

// A qpskSubband times the symbols in its part of the band, and gives the steps
// between them to its trials. Its sums all fade over trialSymbols.
type qpskSubband struct {
	hz       float64
	mixer    dsp.Oscillator
	mixed    dsp.History[complex64]
	filtered dsp.History[complex64]

	turn           complex64               // the autocorrelation from one tick to the next
	pulses         [ticksPerSymbol]float32 // the power at each tick of a symbol
	due            int                     // ticks to the next symbol
	symbol         complex64               // the last
	power, squares float32                 // the sizes of the steps, and their squares
	trials         [trialsPerSubband]trial
}

const trialMemory = 1 - 1.0/trialSymbols

func newQPSKSubband(hz float64) qpskSubband {
	s := qpskSubband{
		hz:       hz,
		mixer:    dsp.NewOscillator(-hz, tickRate),
		mixed:    dsp.NewHistory[complex64](len(qpskSubbandTaps)),
		filtered: dsp.NewHistory[complex64](2),
	}
	for i := range s.trials {
		s.trials[i].untwist = complex64(dsp.Phasor(-trialHz(i) / baud))
	}
	return s
}

func (s *qpskSubband) filter(tick complex64) (power float32) {
	s.mixed.Push(dsp.Mul(tick, s.mixer.Next()))
	s.filtered.Push(dsp.Weigh(s.mixed.Values(), qpskSubbandTaps))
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
	step := dsp.MulConj(symbol, s.symbol)
	s.power = trialMemory*s.power + dsp.Abs(step) + tinyAmplitude
	s.squares = trialMemory*trialMemory*s.squares + dsp.Power(step) + tinyPower
	for i := range s.trials {
		s.trials[i].advance(step)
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

// mayHoldCarrierAt reports whether enough has been heard, and its spectrum is balanced around hz.
func (s *qpskSubband) mayHoldCarrierAt(hz float64) bool {
	return s.power*s.power > leastSteps*s.squares && math.Abs(s.hz+turnHz(s.turn, tickRate)-hz) < mostQPSKLopsidedHz
}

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
