package search

import (
	"cmp"
	"math"
	"math/cmplx"
	"strings"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	pskSymbol = 1 / modem.PSK31Baud // seconds
	// pskWindow takes most of a symbol's energy and little of its neighbours'.
	pskWindow = 0.8 * pskSymbol

	// leastCoherence is 1 if every phase step is none or half a turn, and near 0 on noise.
	leastCoherence = 0.65
	// leastClockDepth is the share of the power that pulses at the symbol rate,
	// because each reversal passes through nothing.
	leastClockDepth = 0.07
	// Echoes fill the dips. With candidateClockDepth a tone is still worth a trial decoding.
	candidateClockDepth = 0.04
	// solidPower, as a share of the usual, parts symbols from the noise around the signal.
	solidPower = 0.25
	// So many characters must be seen. Idle alone is just two steady tones.
	usualPSKChars, leastPSKChars = 7, 4
	// longestVaricode bits make a character of ASCII.
	longestVaricode = 10
)

// findPSK31 looks for a carrier that reverses its phase at 31.25 Bd. If it
// only pulses at that rate, it is returned as a candidate, with false.
func (c clip) findPSK31(hz float64) (Signal, bool) {
	// The peak may be one of the two sidebands of idling, so find the middle first.
	carrier := c.tone(hz, c.narrow)
	for range 2 {
		carrier = c.tone(carrier.measureHz([]run{{0, c.seconds()}}, pskSymbol/4), c.narrow)
	}
	first, depth := c.pskClock(carrier)
	if !(depth > candidateClockDepth) {
		return Signal{}, false
	}
	candidate := Signal{Settings: c.given}
	candidate.Mode, candidate.ToneHz = modem.PSK31, cmp.Or(c.given.ToneHz, math.Round(carrier.hz))
	if depth <= leastClockDepth {
		return candidate, false
	}

	// Squaring a phase step removes the data and leaves twice the tuning error.
	most := int(c.seconds() * modem.PSK31Baud)
	steps, sizes := c.sums.take(most)[:0], c.levels.take(most)[:0]
	var squares complex64
	var total float32
	symbolAt := func(time float64) complex64 { return carrier.mean(time-pskWindow/2, time+pskWindow/2) }
	for time := first + pskSymbol; time < c.seconds(); time += pskSymbol {
		step := dsp.MulConj(symbolAt(time), symbolAt(time-pskSymbol))
		steps, sizes = append(steps, step), append(sizes, dsp.Abs(step))
		squares, total = squares+dsp.Mul(step, step), total+dsp.Power(step)
	}
	if !(dsp.Abs(squares) > leastCoherence*total) {
		return candidate, false
	}
	errorTurns := cmplx.Phase(complex128(squares)) / 2 / (2 * math.Pi)
	_, power := twoMeans(sizes)
	if countVaricode(pskBits(steps, errorTurns, solidPower*power)) < c.enough(usualPSKChars, leastPSKChars) {
		return candidate, false
	}
	s := candidate.Settings
	s.ToneHz = cmp.Or(c.given.ToneHz, math.Round(carrier.hz+errorTurns*modem.PSK31Baud))
	return Signal{Settings: s, Power: float64(power)}, true
}

// pskClock finds the middle of the first symbol from how the power pulses.
func (c clip) pskClock(carrier *tone) (first, depth float64) {
	const stepsPerSymbol = 4
	var line complex128
	var total float64
	for i, amplitude := range c.amplitudes(carrier, pskSymbol/2, pskSymbol/stepsPerSymbol) {
		power := float64(amplitude * amplitude)
		line, total = line+complex(power, 0)*dsp.Phasor(float64(i)/stepsPerSymbol), total+power
	}
	return (1 + cmplx.Phase(line)/(2*math.Pi)) * pskSymbol, cmplx.Abs(line) / total
}

// pskBits writes 0 for a reversal, 1 for none and ? where the signal is missing.
func pskBits(steps []complex64, errorTurns float64, leastPower float32) string {
	bits := make([]byte, len(steps))
	for i, step := range steps {
		switch sameness := real(dsp.MulConj(step, complex64(dsp.Phasor(errorTurns)))); {
		case sameness > leastPower:
			bits[i] = '1'
		case sameness < -leastPower:
			bits[i] = '0'
		default:
			bits[i] = '?'
		}
	}
	return string(bits)
}

// countVaricode counts the different characters, less the broken ones, between
// gaps of two reversals. Two beating tones also reverse, but too regularly to
// make more than one or two.
func countVaricode(bits string) int {
	seen, broken := map[string]bool{}, 0
	words := strings.Split(bits, "00")
	for _, word := range words[min(1, len(words)-1) : len(words)-1] {
		switch word = strings.Trim(word, "0"); {
		case strings.Contains(word, "?") || len(word) > longestVaricode:
			broken++
		case word != "":
			seen[word] = true
		}
	}
	return len(seen) - broken/2
}
