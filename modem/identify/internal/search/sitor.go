package search

import (
	"math"

	"markspace/modem"
)

// SITOR is the mode of a Signal that is sent as ITU-R M.476 has it. It must be
// told from the others first, as stretches of it frame as start-stop characters.
const SITOR = modem.NAVTEX

const (
	// Characters follow each other without a start or a stop, and four bits of
	// each are on the same tone.
	sitorBaud, sitorBits, sitorWeight = 100, 7, 4
	// sitorShare of all words have that weight: 35 of 128.
	sitorShare = 35.0 / 128
	// sitorOutliers is the share of characters that static may make anything at all.
	sitorOutliers = 0.01
	// sitorSlipCost, in nats, is paid where a character is a step short or long.
	// It lets a sample clock be 1 % out, and keeps random bits from being fitted.
	sitorSlipCost = 1
	// sureSITOR, in nats, takes 20 flawless characters. Chance gives e^-25 at each try.
	sureSITOR = 25
	// likelySITORShare of the most evidence that some bits could give makes them SITOR rather than text.
	likelySITORShare = 0.6
)

// asSITOR returns the signal that two tones would be if they were SITOR, and the
// log-likelihood ratio of that against random bits, in nats. It is for the stretch of
// the clip that speaks most for it, so noise before and after the signal costs nothing.
func (c clip) asSITOR(low, high *tone) (signal Signal, nats float64) {
	defer c.release(c.mark())
	const charSteps = sitorBits * stepsPerBit
	line := c.demodulate(low, high, sitorBaud)
	levels, markIsLow := line.levels, false
	chances := c.levels.take(len(levels)) // that a bit there is on the higher tone
	for i, level := range levels {
		chances[i] = float32(1 / (1 + math.Exp(-2*natsPerLevel*float64(level))))
	}
	// For each polarity, the evidence of the best run of characters that ends at each step.
	runs := [...][]float32{c.levels.take(len(levels)), c.levels.take(len(levels))}
	for end := charSteps + 1; end < len(levels); end++ {
		weights := weightChances(chances[end-charSteps+stepsPerBit : end+1])
		for polarity, weight := range [...]int{sitorWeight, sitorBits - sitorWeight} {
			run := runs[polarity]
			before := max(0, run[end-charSteps], max(run[end-charSteps-1], run[end-charSteps+1])-sitorSlipCost)
			run[end] = before + float32(math.Log(float64(weights[weight])/sitorShare+sitorOutliers))
			if float64(run[end]) > nats {
				nats, markIsLow, signal.Until = float64(run[end]), weight != sitorWeight, float64(end)*line.step
			}
		}
	}
	if markIsLow {
		low, high = high, low
	}
	signal.Settings, signal.Power = c.given, line.power
	signal.Mode, signal.Baud, signal.MarkHz, signal.SpaceHz = modem.NAVTEX, sitorBaud, math.Round(high.hz), math.Round(low.hz)
	return signal, nats
}

// weightChances gives the chance of each count of ones in a character, from the
// chance of a one at each of its steps.
func weightChances(ones []float32) (weights [sitorWeight + 1]float32) {
	weights[0] = 1
	for i := 0; i < len(ones); i += stepsPerBit {
		for weight := sitorWeight; weight > 0; weight-- {
			weights[weight] += (weights[weight-1] - weights[weight]) * ones[i]
		}
		weights[0] *= 1 - ones[i]
	}
	return weights
}

// mayBeSITOR reports whether text that lasts for so many seconds could be
// misread SITOR, for which there is this much evidence.
func mayBeSITOR(evidence, seconds float64) bool {
	flawless := -math.Log(sitorShare) * seconds * sitorBaud / sitorBits
	return evidence > likelySITORShare*flawless
}
