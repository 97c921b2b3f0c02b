package audio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/window"

	"markspace/internal/dsp"
)

// The spectrum is coarse on purpose: it blurs the harmonics of mains hum into
// a slope, while a modem's tones still stand out.
const (
	binHz = 125

	lowestToneBin  = 500 / binHz
	highestToneBin = 3250 / binHz
	// Both flanks of a tone fit into any radio's pass band; those of a hump
	// reach beyond a 1200 Bd signal.
	toneFlankBins = 625 / binHz
	humpFlankBins = 1500 / binHz
	voiceBins     = highestToneBin + toneFlankBins + 1
	// hissBin is above even a 9600 Bd signal.
	hissBin = 8000 / binHz

	// shapeSegments, two seconds, are enough to find a signal below the noise.
	shapeSegments = 2 * binHz
	// leastSegments span several cycles of the mains.
	leastSegments = 12
	// chanceDB, over the root of the segments averaged, is more than the
	// peaks that noise shows by chance.
	chanceDB = 30
	// Beyond these, one signal is as good as another.
	clearestToneDB, clearestHumpDB = 10, 1.5
	// claritySegments, half a minute, is how slowly a signal is forgotten.
	claritySegments = 30 * binHz
	// dynamicRange hides the distortion products of a pure hum.
	dynamicRange = 1e6
	// hissWeight is how little white noise counts towards loudness.
	hissWeight = 0.01
)

// newSpectrum takes segments of 1/binHz seconds.
func newSpectrum(rate int) *dsp.Spectrum {
	const quickFactor = 8 // lengths with small factors transform faster
	length := (rate/binHz + quickFactor/2) / quickFactor * quickFactor
	return dsp.NewSpectrum(window.NewValues(window.Hann, length+1)[:length]) // the periodic form
}

// A signalMeter judges whether one channel carries a modem's signal. The sign is
// a peak in the spectrum with lower ground on both sides. Noise is flat and hum
// only falls, however loud they are.
type signalMeter struct {
	shape [voiceBins]float64 // power, summed over the recent segments
	// A few loud segments outweigh many quiet ones. The sums of their powers
	// and of the squares tell how many really count.
	weight, squaredWeight float64

	clarityDB   float64 // the highest recent peak, less what chance would give
	voice, hiss float64 // power in a bin, summed over all time
}

// update takes the spectrum of one segment out of the last stride.
func (m *signalMeter) update(power []float64, stride float64) {
	power = power[:len(power)-1] // the bin at half the rate has no phase, and other statistics
	bins := min(voiceBins, len(power))
	voice := dsp.Mean(power[lowestToneBin:bins])
	m.voice += voice
	if len(power) > hissBin+toneFlankBins {
		m.hiss += dsp.Mean(power[hissBin:][:toneFlankBins])
	}
	m.clarityDB *= 1 - stride/claritySegments
	if voice == 0 {
		return // digital silence has no shape
	}
	kept := 1 - stride/shapeSegments
	floor := slices.Max(power[:bins]) / dynamicRange
	for bin := range bins {
		m.shape[bin] = kept*m.shape[bin] + power[bin] + floor
	}
	m.weight = kept*m.weight + voice
	m.squaredWeight = kept*kept*m.squaredWeight + voice*voice
	m.clarityDB = max(m.clarityDB, clarity(m.shape[:bins], m.weight*m.weight/m.squaredWeight))
}

// clarity is mostly that of tones. A wide hump adds a little: it may be packet
// radio, but also noise that came through a radio's filter.
func clarity(shape []float64, segments float64) float64 {
	if segments < leastSegments {
		return 0
	}
	chance := chanceDB / math.Sqrt(segments)
	toneDB := max(0, prominenceDB(shape, toneFlankBins)-chance)
	humpDB := max(0, prominenceDB(shape, humpFlankBins)-chance)
	return min(toneDB, clearestToneDB) + min(humpDB, clearestHumpDB)
}

// prominenceDB is the most that a strong bin stands above the lowest ground
// within reach on both its sides.
func prominenceDB(shape []float64, reach int) float64 {
	highest, strong := 1.0, dsp.Mean(shape[lowestToneBin:])
	for bin := lowestToneBin; bin <= highestToneBin && bin+1 < len(shape); bin++ {
		if shape[bin] > strong {
			below := slices.Min(shape[max(1, bin-reach):bin])
			above := slices.Min(shape[bin+1 : min(len(shape), bin+1+reach)])
			highest = max(highest, shape[bin]/max(below, above))
		}
	}
	return dsp.PowerToDB(highest)
}

// loudness finds a signal without peaks, as at 9600 Bd. It discounts hum, and
// noise that goes on above the signal's band.
func (m *signalMeter) loudness() float64 { return max(m.voice-2*m.hiss, hissWeight*m.voice) }
