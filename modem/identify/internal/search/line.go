package search

import "math"

const (
	// fskPassHz passes the keying of the fastest rate: most of its main lobe at 300 Bd.
	fskPassHz = 280
	// The demodulator's output is sampled roughly while the rate is sought, then finely.
	roughStepsPerBit, stepsPerBit = 4, 8
	// mostTiltRatio is how much weaker one tone may be. Beyond that it may be
	// no more than the other one's sideband.
	mostTiltRatio = 8
	// leastAnticorrelation is the correlation with which one tone must go as the other
	// comes. It is near 1 in clean FSK, and 0 for two separate signals.
	leastAnticorrelation = 0.2
	// leastContrast is the least swing of the level, as a share of a tone's
	// amplitude. Two steady tones, as in a chord, give only a ripple.
	leastContrast = 0.2
	// Fading is followed in stretches of peakHoldBits, down to deepestFade of the
	// usual amplitude. Below that, it would raise the noise around the signal.
	peakHoldBits, deepestFade = 4, 0.5
	// noisyPeakRatio is how far noise lifts the peaks of a weak tone.
	noisyPeakRatio = 1.5
	// edgeMargin is how far the level must swing to make an edge.
	edgeMargin = 0.35
)

// A keying is the output of one tone's matched filter.
type keying struct {
	hz, baud     float64
	amplitudes   []float32
	step         float64 // seconds
	on           float32 // the usual amplitude while the tone is on
	peakEnvelope peakEnvelope
}

// An fskLine is the output of a matched-filter demodulator: about +1 on the
// higher tone and -1 on the lower.
type fskLine struct {
	levels []float32
	step   float64 // seconds
	power  float64
}

func (c clip) demodulate(low, high *tone, baud float64) fskLine {
	return c.compare(c.keying(low, baud, stepsPerBit), c.keying(high, baud, stepsPerBit))
}

func (c clip) keying(t *tone, baud float64, steps int) keying {
	step := 1 / baud / float64(steps)
	amplitudes := c.amplitudes(t, 1/baud, step)
	return keying{hz: t.hz, baud: baud, amplitudes: amplitudes, step: step, on: plateau(amplitudes), peakEnvelope: c.peakEnvelope(amplitudes, peakHoldBits*steps)}
}

// plateau is a tone's amplitude while it is on. The plain mean of the higher
// values would take in the slopes, and so depend on how long the runs are.
func plateau(amplitudes []float32) float32 {
	_, high := twoMeans(amplitudes)
	sum, count := high, float32(1)
	for _, amplitude := range amplitudes {
		if amplitude > high {
			sum, count = sum+amplitude, count+1
		}
	}
	return sum / count
}

// areAnticorrelated reports whether one tone rises as the other falls. Only changes
// within a bit count, as fading and pauses move both tones together.
func areAnticorrelated(low, high keying) bool {
	if high.hz-low.hz < low.baud { // each filter hears both tones, and the same noise
		return true
	}
	return changeCorrelation(low.amplitudes, high.amplitudes, low.peakEnvelope.steps/peakHoldBits) < -leastAnticorrelation
}

// onIn is the tone's amplitude in one stretch of its peak envelope. A little above the
// usual is more likely noise on a steady tone than a true rise.
func (k *keying) onIn(stretch int) float32 {
	height := k.peakEnvelope.heights[stretch]
	return min(height, max(k.on, height/noisyPeakRatio))
}

// compare weighs each tone by its present strength, subtracts, and puts the
// threshold midway, so that either tone will do while the other fades. Where
// they do not take turns, the line has no levels.
func (c clip) compare(low, high keying) fskLine {
	strongest := max(low.on, high.on)
	if min(low.on, high.on)*mostTiltRatio <= strongest || !areAnticorrelated(low, high) {
		return fskLine{}
	}
	levels := c.levels.take(len(low.amplitudes))
	faintest := deepestFade * deepestFade * (high.on*high.on + low.on*low.on)
	for stretch := range high.peakEnvelope.heights {
		highOn, lowOn := high.onIn(stretch), low.onIn(stretch)
		middle, scale := (highOn*highOn-lowOn*lowOn)/2, 2/max(highOn*highOn+lowOn*lowOn, faintest)
		for i := stretch * high.peakEnvelope.steps; i < min((stretch+1)*high.peakEnvelope.steps, len(levels)); i++ {
			levels[i] = (high.amplitudes[i]*highOn - low.amplitudes[i]*lowOn - middle) * scale
		}
	}
	_, swing := twoMeans(levels)
	if swing < leastContrast {
		return fskLine{}
	}
	for i := range levels {
		levels[i] /= swing
	}
	return fskLine{levels: levels, step: low.step, power: float64(strongest * strongest)}
}

// roughKeyings are a tone's keying in each class of rates.
type roughKeyings [classCount]keying

func (c clip) roughKeyings(t *tone) (rough roughKeyings) {
	for i, class := range c.baudClasses() {
		rough[i] = c.keying(t, math.Sqrt(class.slowest*class.fastest), roughStepsPerBit)
	}
	return rough
}
