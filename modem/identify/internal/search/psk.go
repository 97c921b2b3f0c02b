package search

import (
	"cmp"
	"math"
	"math/cmplx"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// pskWindow, in symbols, takes most of one's energy and little of its neighbours'.
	pskWindow = 0.8
	// solidPower, as a share of the usual, parts symbols from the noise around the signal.
	solidPower = 0.25
	// A signal that cannot be read is taken for QPSK if its coherence is below
	// mostQPSKCoherence. BPSK keeps more, even in flutter or at its limit in noise.
	mostQPSKCoherence = 0.3
)

// pskBauds are in the order of how common they are.
var pskBauds = []float64{modem.PSK31Baud, 2 * modem.PSK31Baud, 4 * modem.PSK31Baud}

// findPSK31 looks for a carrier that is keyed in PSK31 or QPSK31, at any of their
// rates. If it only pulses at one, its likelier mode is returned as a candidate, with false.
func (c clip) findPSK31(hz float64) (Signal, bool) {
	bauds := pskBauds
	if c.given.Baud != 0 {
		bauds = []float64{c.given.PSKBaud()}
	}
	var candidate Signal
	for _, baud := range bauds {
		signal, ok := c.findPSKAt(hz, baud)
		if ok {
			return signal, true
		}
		candidate = cmp.Or(candidate, signal)
	}
	return candidate, false
}

// findPSKAt is findPSK31 for one rate.
func (c clip) findPSKAt(hz, baud float64) (Signal, bool) {
	defer c.release(c.mark())
	carrier, clock, pulses := c.pulsingCarrier(hz, baud)
	if !pulses {
		return Signal{}, false
	}
	steps := c.pskSteps(carrier, clock)
	found := func(mode modem.Mode, errorTurns float64) Signal {
		s := c.given
		s.Mode, s.ToneHz, s.Baud = mode, cmp.Or(s.ToneHz, math.Round(carrier.hz+errorTurns*baud)), baud
		if baud == modem.PSK31Baud {
			s.Baud = 0
		}
		return Signal{Settings: s, Power: float64(steps.power)}
	}

	var code codeEvidence
	if c.given.Mode != modem.PSK31 {
		if code = steps.qpskEvidence(); code.isProof(c.enough(usualQPSKRuns, leastQPSKRuns)) {
			return found(modem.QPSK31, code.errorTurns), true
		}
	}
	if c.given.Mode != modem.QPSK31 && !code.isHint() && clock.depth > leastClockDepth && steps.coherence > leastCoherence &&
		countVaricode(steps.bits()) >= c.enough(usualPSKChars, leastPSKChars) {
		return found(modem.PSK31, steps.errorTurns), true
	}

	likelier := modem.PSK31
	if c.given.Mode == modem.QPSK31 || c.given.Mode != modem.PSK31 && (code.isHint() || steps.coherence < mostQPSKCoherence) {
		likelier = modem.QPSK31
	}
	return Signal{Settings: found(likelier, 0).Settings}, false
}

// pskSteps are the changes in phase from each symbol to the next.
type pskSteps struct {
	steps []complex64
	power float32 // their usual size while the signal is on

	// Squaring a step removes the data of BPSK, and leaves twice the error of tuning.
	// The coherence is 1 if every step is none or half a turn, and near 0 on noise.
	coherence  float32
	errorTurns float64
}

func (c clip) pskSteps(carrier *tone, clock pskClock) pskSteps {
	most := int(c.seconds()/clock.period) + 1
	steps, sizes := c.sums.take(most)[:0], c.levels.take(most)[:0]
	symbolAt := func(time float64) complex64 {
		return carrier.mean(time-pskWindow/2*clock.period, time+pskWindow/2*clock.period)
	}
	var squares complex64
	var total float32
	last := symbolAt(clock.first)
	for time := clock.first + clock.period; time < c.seconds(); time += clock.period {
		symbol := symbolAt(time)
		step := dsp.MulConj(symbol, last)
		steps, sizes, last = append(steps, step), append(sizes, dsp.Abs(step)), symbol
		squares, total = squares+dsp.Mul(step, step), total+dsp.Power(step)
	}
	_, power := twoMeans(sizes)
	return pskSteps{steps, power, dsp.Abs(squares) / total, cmplx.Phase(complex128(squares)) / 2 / (2 * math.Pi)}
}
