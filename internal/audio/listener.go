package audio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"markspace/internal/dsp"
)

// The spectrum is coarse on purpose: it blurs the harmonics of mains hum into
// a slope, while a modem's tones still stand out.
const (
	binHz = 125

	lowestToneBin  = 500 / binHz
	highestToneBin = 3250 / binHz
	// flankBins to either side of a tone lie inside any radio's pass band.
	flankBins = 750 / binHz
	voiceBins = highestToneBin + flankBins + 1
	// hissBin is above even a 9600 Bd signal.
	hissBin = 8000 / binHz

	// averageSegments, two seconds, finds a signal well below the noise.
	averageSegments = 2 * binHz
	// chanceDB, over the root of the segments averaged, is more than the
	// peaks that noise shows by chance.
	chanceDB = 30
	// clearestDB is a cap: above it, one signal is as good as another.
	clearestDB = 10
	// clarityKept from each segment to the next halves clarity in half a minute.
	clarityKept = 0.9998
	// dynamicRange hides the distortion products of a pure hum.
	dynamicRange = 1e6
	// hissWeight is how little white noise counts towards loudness.
	hissWeight = 0.01
)

// A spectrum turns segments of 1/binHz seconds into power by frequency.
type spectrum struct {
	transform        *fourier.FFT
	window, windowed []float64
	coefficients     []complex128
	power            []float64
}

func newSpectrum(rate int) *spectrum {
	const quickFactor = 8 // lengths with small factors transform faster
	length := (rate/binHz + quickFactor/2) / quickFactor * quickFactor
	s := &spectrum{
		transform: fourier.NewFFT(length), window: make([]float64, length), windowed: make([]float64, length),
		coefficients: make([]complex128, length/2+1), power: make([]float64, length/2+1),
	}
	for i := range s.window {
		s.window[i] = 1 - math.Cos(2*math.Pi*float64(i)/float64(length)) // Hann
	}
	return s
}

func (s *spectrum) length() int { return len(s.window) }

func (s *spectrum) of(samples []float32) []float64 {
	for i, sample := range samples {
		s.windowed[i] = float64(sample) * s.window[i]
	}
	for bin, z := range s.transform.Coefficients(s.coefficients, s.windowed) {
		s.power[bin] = real(z)*real(z) + imag(z)*imag(z)
	}
	return s.power[:len(s.power)-1] // the bin at half the rate has no phase, and other statistics
}

// A listener judges whether one channel carries a modem's signal. The sign is
// a peak in the spectrum with lower ground on both sides. Noise is flat and hum
// only falls, however loud they are.
type listener struct {
	shape    [voiceBins]float64 // the average spectrum, each segment counting alike
	segments float64            // in that average

	clarityDB   float64 // the highest recent peak, less what chance would give
	voice, hiss float64 // power in a bin, summed over all time
}

func (l *listener) hear(power []float64) {
	bins := min(voiceBins, len(power))
	voice := mean(power[lowestToneBin:bins])
	l.voice += voice
	if len(power) > hissBin+flankBins {
		l.hiss += mean(power[hissBin:][:flankBins])
	}
	l.clarityDB *= clarityKept
	if voice == 0 {
		return // digital silence has no shape
	}
	floor := slices.Max(power[:bins]) / dynamicRange
	l.segments = min(l.segments+1, averageSegments)
	for bin := range bins {
		l.shape[bin] += ((power[bin]+floor)/(voice+floor) - l.shape[bin]) / l.segments
	}
	peakDB := dsp.PowerToDB(prominence(l.shape[:bins])) - chanceDB/math.Sqrt(l.segments)
	l.clarityDB = max(l.clarityDB, min(peakDB, clearestDB))
}

// prominence is the most that a bin stands above the lower ground on both its sides.
func prominence(shape []float64) float64 {
	highest := 1.0
	for bin := lowestToneBin; bin <= highestToneBin && bin+1 < len(shape); bin++ {
		below := slices.Min(shape[max(1, bin-flankBins):bin])
		above := slices.Min(shape[bin+1 : min(len(shape), bin+1+flankBins)])
		highest = max(highest, shape[bin]/max(below, above))
	}
	return highest
}

// loudness finds a signal without peaks, as at 9600 Bd. It discounts hum, and
// noise that goes on above the signal's band.
func (l *listener) loudness() float64 { return max(l.voice-2*l.hiss, hissWeight*l.voice) }

func mean(values []float64) float64 {
	var sum float64
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}
