package search

import (
	"math"
	"math/bits"
	"strings"

	"markspace/internal/dsp"
)

const (
	// leastCoherence is what BPSK needs for its bits to be worth reading.
	leastCoherence = 0.65
	// So many characters must be seen. Idle alone is just two steady tones.
	usualPSKChars, leastPSKChars = 7, 4
	// longestVaricode bits make a character of ASCII.
	longestVaricode = 10

	// The generators of QPSK31's code, which give the two bits of a step from the last five of the text.
	halfTurnGenerator, quarterGenerator, constraintLength = 0b11001, 0b10111, 5
	// qpskTunings are tried over half a turn, which leaves an error of 6 degrees at most.
	qpskTunings = 16
	// So many different runs of steps must obey the code, as beating tones repeat a few.
	usualQPSKRuns, leastQPSKRuns = 30, 20
	// Runs that obey must outnumber the others by so many standard deviations. The
	// best of all tunings gives about 2 by chance.
	provenSigmas, hintedSigmas = 5.5, 4
)

// bits writes 0 for a reversal, 1 for none and ? where the signal is missing.
func (p pskSteps) bits() string {
	text, twist := make([]byte, len(p.steps)), complex64(dsp.Phasor(p.errorTurns))
	for i, step := range p.steps {
		switch sameness := real(dsp.MulConj(step, twist)); {
		case sameness > solidPower*p.power:
			text[i] = '1'
		case sameness < -solidPower*p.power:
			text[i] = '0'
		default:
			text[i] = '?'
		}
	}
	return string(text)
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

// codeEvidence is how well the steps obey the code of QPSK31.
type codeEvidence struct {
	sigmas     float64
	runs       int // the different ones that do
	errorTurns float64
}

func (e codeEvidence) isHint() bool { return e.sigmas > hintedSigmas && e.runs >= leastQPSKRuns }

func (e codeEvidence) isProof(runs int) bool { return e.sigmas > provenSigmas && e.runs >= runs }

// qpskEvidence is the best in either phase sense, at any tuning. Steps that are
// coherent tell their own: at another, their noise can obey the code.
func (p pskSteps) qpskEvidence() (best codeEvidence) {
	check := func(errorTurns float64) {
		for _, isMirrored := range [...]bool{false, true} {
			if e := p.checkParity(errorTurns, isMirrored); e.sigmas > best.sigmas {
				best = e
			}
		}
	}
	if p.coherence > mostQPSKCoherence {
		check(p.errorTurns)
		return best
	}
	for tuning := range qpskTunings {
		check((float64(tuning)/qpskTunings - 0.5) / 2)
	}
	return best
}

// checkParity needs no decoder: each of the code's two outputs, put through the
// other's generator, gives the same. Runs with no quarter turn, as in idling and
// in BPSK, say nothing.
func (p pskSteps) checkParity(errorTurns float64, isMirrored bool) codeEvidence {
	const run, eighthTurn = 1<<constraintLength - 1, 0.125
	var halves, quarters, missing uint8 = 0, 0, run
	var seen [run + 1]uint32
	var checked, balance int
	untwist := complex64(dsp.Phasor(eighthTurn - errorTurns)) // each step then has a quadrant to itself
	for _, step := range p.steps {
		turned := dsp.Mul(step, untwist)
		half := uint8(math.Float32bits(imag(turned)) >> 31)
		quarter := half ^ uint8(math.Float32bits(real(turned))>>31)
		if isMirrored {
			half ^= quarter
		}
		halves, quarters, missing = halves<<1&run|half, quarters<<1&run|quarter, missing<<1&run
		if dsp.Power(step) <= solidPower*solidPower*p.power*p.power {
			missing |= 1
		}
		if missing != 0 || quarters == 0 {
			continue
		}
		if checked++; bits.OnesCount8(halves&quarterGenerator^quarters&halfTurnGenerator)%2 == 0 {
			balance++
			seen[halves] |= 1 << quarters
		} else {
			balance--
		}
	}
	e := codeEvidence{sigmas: float64(balance) / math.Sqrt(float64(checked+1)), errorTurns: errorTurns}
	for _, set := range seen {
		e.runs += bits.OnesCount32(set)
	}
	return e
}
