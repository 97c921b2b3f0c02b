package search

import (
	"math"

	"markspace/modem"
	"markspace/modem/navtex"
)

// SITOR, which mode NAVTEX receives, must be told from the others first, as
// stretches of it frame as start-stop characters.
const (
	// Characters follow each other without a start or a stop, and four bits of
	// each are on the same tone.
	sitorBaud, sitorBits, sitorWeight = 100, 7, 4
	// Noise moves the peaks of a weak signal. The spread stops short of packet's 200 Hz.
	sitorShiftHz, sitorShiftSpreadHz = 170, 28
	// Below leastSITORShiftHz the tones are more likely those of idling PSK.
	leastSITORShiftHz = sitorShiftHz - 2*sitorShiftSpreadHz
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
				nats, markIsLow = float64(run[end]), weight != sitorWeight
			}
		}
	}
	if markIsLow {
		low, high = high, low
	}
	return Signal{Settings: c.navtexOn(high.hz, low.hz), Power: line.power}, nats
}

func (c clip) navtexOn(markHz, spaceHz float64) modem.Settings {
	s := c.given
	s.Mode, s.Baud, s.MarkHz, s.SpaceHz = modem.NAVTEX, sitorBaud, math.Round(markHz), math.Round(spaceHz)
	return s
}

// findWeakSITOR plays the audio to a receiver on the strongest pair that has the standard
// shift and is no known text. That costs less than the search, and hears 4 dB further down.
func (c clip) findWeakSITOR(pairs []tonePair, found []Signal) (Signal, bool) {
	var best tonePair
	for _, pair := range pairs {
		if math.Abs(pair.highHz-pair.lowHz-sitorShiftHz) < sitorShiftSpreadHz && pair.weaker > best.weaker && !isTaken(found, pair, textModes...) {
			best = pair
		}
	}
	if best.weaker == 0 || c.given.Baud != 0 && usualBaud(c.given.Baud) != sitorBaud {
		return Signal{}, false
	}
	receiver, err := navtex.NewReceiver(modem.Settings{MarkHz: best.highHz, SpaceHz: best.lowHz}, int(math.Round(c.rate)))
	if err != nil {
		return Signal{}, false
	}
	var heard modem.Transcript
	receiver.Receive(c.audio, &heard)
	if len(heard.Chars) == 0 {
		return Signal{}, false
	}
	last := heard.Chars[len(heard.Chars)-1]
	return Signal{Settings: c.navtexOn(last.MarkHz, last.SpaceHz), Power: float64(best.weaker * best.weaker)}, true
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
