package fmafsk

import (
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// A CTCSS tone, or hum, turns the carrier by up to half a turn in a bit, which no carrier
// reference can follow. But it is steady, so it can be fitted and made part of the offsets.
const (
	lowestToneHz, highestToneHz = 40, 260

	// toneSpectrumBits give bins of 1.2 Hz, which is about what toneReach passes.
	toneSpectrumBits = 1024
	// toneReach is the bits each way over which a tone's phase and size are averaged.
	toneReach = 120
	// toneRatio is by how much a tone must exceed the median bin. Noise does so in one burst of
	// four, but what is then fitted is small, and a stricter test misses tones in short frames.
	toneRatio = 9
)

// A toneFinder looks for a sub-audible tone in the errors of the segments' offsets.
type toneFinder struct {
	spectrum        *dsp.Spectrum
	lowBin, highBin int

	errors  []float32 // each times its weight, and then zeros to fill the last spectrum
	weights []float32
}

func newToneFinder(baud float64) toneFinder {
	return toneFinder{
		spectrum: dsp.NewSpectrum(slices.Repeat([]float64{1}, toneSpectrumBits)),
		lowBin:   int(lowestToneHz / baud * toneSpectrumBits),
		highBin:  int(min(highestToneHz/baud, 0.5) * toneSpectrumBits),
	}
}

func (f *toneFinder) reset(segments int) {
	f.errors, f.weights = fit.Resize(f.errors, (segments/toneSpectrumBits+1)*toneSpectrumBits), fit.Resize(f.weights, segments)
	clear(f.errors)
	clear(f.weights)
}

// strongest is the frequency and the deviation of the strongest line. The deviation is
// zero if the line is lost in the noise.
func (f *toneFinder) strongest() (frequency, deviation float64) {
	band := f.spectrum.Welch(f.errors, toneSpectrumBits)[f.lowBin:f.highBin]
	peak := slices.Max(band)
	frequency = float64(f.lowBin+slices.Index(band, peak)) / toneSpectrumBits
	if peak <= toneRatio*dsp.Median(band) {
		return 0, 0
	}
	spectra := max(1, float64(len(f.weights))/toneSpectrumBits) // that were summed
	return frequency, math.Sqrt(peak*spectra) * toneSpectrumBits / float64(dsp.Sum(f.weights))
}

// acquireSubaudible looks for a tone so strong that no sequence can be found without it.
// It needs none itself: it multiplies each sample by the one before, as a discriminator
// without a limiter would. If there is a tone, it leaves only that in the offsets.
func (d *Demodulator) acquireSubaudible() (found bool) {
	const (
		// leastBits hold the shortest frame. A search for flags loads fewer.
		leastBits = 200
		// A tone of less than strongHz is found from the blind sequence, and flags look like one.
		strongHz = 150
		// Filtered noise is like itself a sample later, and so hides this much of a weak signal's swing.
		noiseBias = 1.35
	)
	if len(d.segments) < leastBits {
		return false
	}
	f := &d.toneFinder
	f.reset(len(d.segments))
	var last complex64
	for k := range d.segments {
		var turn complex64
		var power float32
		for _, sample := range &d.segments[k].samples {
			turn, power, last = turn+dsp.MulConj(sample, last), power+dsp.Power(sample), sample
		}
		turn = dsp.Scale(turn, 1/(power+fit.Tiny))
		f.errors[k], f.weights[k] = imag(turn)*noiseBias*perBit/(2*math.Pi), real(turn)
	}
	frequency, deviation := f.strongest()
	if deviation*d.baud < strongHz {
		return false
	}
	for k := range d.segments {
		d.segments[k].offset = 0
	}
	d.fitTone(frequency)
	d.resample()
	return true
}

// estimateSubaudible fits the tones that are left in the bare carrier.
func (d *Demodulator) estimateSubaudible() {
	const mostTones = 2 // in a round; hum has harmonics
	f := &d.toneFinder
	f.reset(len(d.segments))
	for k := 1; k < len(d.segments)-1; k++ {
		before, after := d.bitsAround(k)
		// All weigh alike: a segment looks weakest just where the error is greatest.
		f.errors[k], f.weights[k] = dsp.Angle(dsp.MulConj(after, before))/(2*math.Pi), 1
	}
	for range mostTones {
		frequency, deviation := f.strongest()
		if deviation == 0 {
			return
		}
		d.fitTone(frequency)
	}
}

// fitTone moves what the errors hold at one frequency into the offsets.
func (d *Demodulator) fitTone(frequency float64) {
	f, turn := &d.toneFinder, complex64(dsp.Phasor(frequency))
	tone := complex64(1)
	for k := range d.segments {
		d.means[k] = fit.Mean{Sum: dsp.MulConj(complex(2*f.errors[k], 0), tone), Weight: f.weights[k]}
		tone = dsp.Mul(tone, turn)
	}
	fit.Smooth(d.means, toneReach)
	tone = 1
	for k := range d.segments {
		swing := real(dsp.Mul(d.means[k].Value(), tone))
		f.errors[k] -= swing * f.weights[k]
		d.segments[k].offset += float64(swing)
		tone = dsp.Mul(tone, turn)
	}
}
