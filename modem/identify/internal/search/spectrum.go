package search

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/window"

	"markspace/internal/dsp"
	"markspace/modem"
)

// The search covers 300 to 3,500 Hz of a rig's audio, with room for error.
const (
	LowestHz  = 260
	HighestHz = 3560
)

const (
	// coarsestBinHz resolves the two sidebands of PSK31, which are 31 Hz apart.
	coarsestBinHz = 10

	// The spectrum is smoothed over two widths: for slow keying and for fast.
	narrowHz, broadHz = 25, 130
	// A peak is measured against the valleys within so many widths on each side.
	valleyWidths = 5
	// leastSigmas is how far it must stand out, in standard deviations of noise.
	leastSigmas = 7
	// leastPeakShare of the strongest peak is 35 dB down, and leaves out its harmonics.
	leastPeakShare = 3e-4
	// Only the strongest few are examined, which bounds the work.
	mostNarrowPeaks, mostBroadPeaks = 6, 3
)

type peak struct{ hz, power float64 }

// A spectrum finds peaks in the mean power spectrum, by Welch's method.
type spectrum struct {
	rate, binHz   float64
	lowHz, highHz float64
	givenHz       float64 // a tone that must not be crowded out, or zero
	periodogram   *dsp.Spectrum
	power, smooth []float64
	narrow, broad []peak
}

func newSpectrum(given modem.Settings, rate float64) *spectrum {
	size := 1 << bits.Len(uint(rate/coarsestBinHz))
	s := &spectrum{
		rate:        rate,
		binHz:       rate / float64(size),
		lowHz:       LowestHz,
		highHz:      HighestHz,
		givenHz:     max(given.MarkHz, given.SpaceHz, given.ToneHz),
		periodogram: dsp.NewSpectrum(window.NewValues(window.Hann, size)),
		smooth:      make([]float64, size/2+1),
	}
	if reachHz := float64(mostShiftHz); s.givenHz != 0 {
		if given.ToneHz != 0 {
			reachHz = givenToleranceHz
		}
		s.lowHz, s.highHz = max(s.givenHz-reachHz, min(LowestHz, s.givenHz/2)), s.givenHz+reachHz
	}
	return s
}

// peaks returns the peaks at both widths, the strongest first. They are valid
// until the next call.
func (s *spectrum) peaks(audio []float32) (narrow, broad []peak) {
	s.power = s.welch(audio)
	seconds := float64(len(audio)) / s.rate
	s.narrow = strongest(s.appendPeaks(s.narrow[:0], narrowHz, seconds), mostNarrowPeaks, leastPeakShare)
	s.broad = strongest(s.appendPeaks(s.broad[:0], broadHz, seconds), mostBroadPeaks, leastPeakShare)
	return s.narrow, s.broad
}

func (s *spectrum) welch(audio []float32) []float64 {
	return s.periodogram.Welch(audio, s.periodogram.Length()/2)
}

// appendPeaks judges each summit by its prominence, which needs no noise floor:
// a radio's filters leave that anything but flat.
func (s *spectrum) appendPeaks(peaks []peak, widthHz, seconds float64) []peak {
	width := int(math.Round(widthHz / s.binHz))
	s.smoothOver(width)
	leastRatio := 1 + leastSigmas/math.Sqrt(seconds*widthHz)
	for bin := int(s.lowHz/s.binHz) + 1; bin < min(int(s.highHz/s.binHz), len(s.smooth)-1); bin++ {
		before, here, after := s.smooth[bin-1], s.smooth[bin], s.smooth[bin+1]
		if here <= before || here < after {
			continue
		}
		base := max(s.valley(bin, -1, valleyWidths*width), s.valley(bin, +1, valleyWidths*width))
		if here > leastRatio*base {
			vertex := (after - before) / (2 * (2*here - before - after)) // of a parabola through the three
			peaks = append(peaks, peak{hz: (float64(bin) + vertex) * s.binHz, power: here - base})
		}
	}
	return peaks
}

// smoothOver weights the bins by a triangle that is width bins wide at half height.
func (s *spectrum) smoothOver(width int) {
	for bin := range s.smooth {
		var sum float64
		for other := max(bin-width+1, 0); other < min(bin+width, len(s.power)); other++ {
			sum += s.power[other] * float64(width-max(other-bin, bin-other))
		}
		s.smooth[bin] = sum
	}
}

// valley is the lowest point on one side of a summit before higher ground.
func (s *spectrum) valley(summit, direction, reach int) float64 {
	lowest := s.smooth[summit]
	for step := 1; step <= reach; step++ {
		bin := summit + direction*step
		if bin < 0 || bin >= len(s.smooth) || s.smooth[bin] > s.smooth[summit] {
			break
		}
		lowest = min(lowest, s.smooth[bin])
	}
	return lowest
}

func strongest(peaks []peak, most int, leastShare float64) []peak {
	slices.SortFunc(peaks, func(a, b peak) int { return cmp.Compare(b.power, a.power) })
	peaks = peaks[:min(len(peaks), most)]
	for len(peaks) > 0 && peaks[len(peaks)-1].power < leastShare*peaks[0].power {
		peaks = peaks[:len(peaks)-1]
	}
	return peaks
}
