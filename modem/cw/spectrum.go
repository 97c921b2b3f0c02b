package cw

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

const (
	// Frames are padded to fftTicks, which puts the bins about 2 Hz apart. Those within bandHz are kept.
	fftTicks = 128
	bins     = 2*(bandHz*fftTicks/leastTickRate) + 1

	// Neighbouring bins hold much the same noise, so only one in noiseStride is asked for it.
	noiseStride = 3

	// A frame is about as long as a dash, over which the phase holds.
	frameTicks = 48
	hopTicks   = 12
	// framesKept spans 1.6 s: longer than any mark, so that only a carrier
	// fills them all.
	framesKept = 33
)

// A spectrum watches the band around the given tone, and tells keyed tones
// from steady ones.
type spectrum struct {
	binHz  float64
	fft    *dsp.Spectrum
	recent dsp.History[complex64]
	ticks  int // since the last frame

	frames [bins][framesKept]float32 // a ring of amplitudes for each bin
	latest int                       // the place in it of the last frame
	filled int                       // frames since the start, up to framesKept

	steady [bins]float32               // the least amplitude in the kept frames
	keyed  [bins]float32               // the mean power of what rises above that
	noise  float32                     // the usual value of keyed
	ranked [bins/noiseStride + 1]uint8 // the bins that it is taken from, in the order of keyed
}

func newSpectrum(tickRate float64) *spectrum {
	window := make([]float64, fftTicks)
	for i := range frameTicks {
		window[fftTicks-1-i] = 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/frameTicks) // Hann's
	}
	s := &spectrum{
		binHz:  tickRate / fftTicks,
		fft:    dsp.NewSpectrum(window),
		recent: dsp.NewHistory[complex64](fftTicks),
		latest: -1,
		filled: -frameTicks/hopTicks - 1, // the first frames hold the start of the input, which would pass for keying
	}
	for i := range s.ranked {
		s.ranked[i] = uint8(i * noiseStride)
	}
	return s
}

// offsetOf is a bin's distance in Hz from the given tone.
func (s *spectrum) offsetOf(bin int) float64 { return float64(bin-bins/2) * s.binHz }

func (s *spectrum) binOf(offsetHz float64) int { return int(math.Round(offsetHz/s.binHz)) + bins/2 }

// update takes a tick, and reports whether the figures have been renewed.
func (s *spectrum) update(tick complex64) (renewed bool) {
	s.recent.Push(tick)
	if s.ticks = (s.ticks + 1) % hopTicks; s.ticks != 0 {
		return false
	}
	wasFull := s.filled == framesKept
	if s.filled = min(s.filled+1, framesKept); s.filled <= 0 {
		return false
	}
	s.latest = (s.latest + 1) % framesKept
	for bin, power := range s.fft.OfIQ(s.recent.Values())[fftTicks/2-bins/2:][:bins] {
		place := &s.frames[bin][s.latest]
		amplitude := dsp.Sqrt(float32(power))
		rise, fall := amplitude-s.steady[bin], *place-s.steady[bin]
		*place = amplitude
		// Mostly one frame's share can be swapped for another's. Not if the least has
		// changed, or if so much leaves that the rest would be lost in rounding.
		if wasFull && rise >= 0 && fall > 0 && fall*fall < s.keyed[bin]*framesKept/2 {
			s.keyed[bin] += (rise*rise - fall*fall) * (1.0 / framesKept)
		} else {
			s.summarize(bin)
		}
	}
	s.noise = s.median()
	return true
}

// summarize works out a bin's figures from all its frames.
func (s *spectrum) summarize(bin int) {
	frames := s.frames[bin][:s.filled]
	steady, sum := frames[0], float32(0)
	for _, amplitude := range frames {
		if amplitude < steady {
			steady = amplitude
		}
	}
	for _, amplitude := range frames {
		sum += (amplitude - steady) * (amplitude - steady)
	}
	s.steady[bin], s.keyed[bin] = steady, sum/float32(len(frames))
}

// median is that of keyed. One frame changes the order of the bins but little, which suits an insertion sort.
func (s *spectrum) median() float32 {
	for i, bin := range s.ranked {
		for ; i > 0 && s.keyed[s.ranked[i-1]] > s.keyed[bin]; i-- {
			s.ranked[i] = s.ranked[i-1]
		}
		s.ranked[i] = bin
	}
	return s.keyed[s.ranked[len(s.ranked)/2]]
}

// peak is a bin's greatest amplitude in the latest so many frames.
func (s *spectrum) peak(bin, count int) (amplitude float32) {
	for age := range count {
		amplitude = max(amplitude, s.frames[bin][(s.latest+framesKept-age)%framesKept])
	}
	return amplitude
}

// isCarrier tells whether most of what a bin holds is steady.
func (s *spectrum) isCarrier(bin int) bool {
	return 2*s.steady[bin]*s.steady[bin] > s.keyed[bin]
}

// isSideband tells whether a bin may hold only the keying of a stronger tone
// close by, or the key clicks of a far stronger one.
func (s *spectrum) isSideband(bin int) bool {
	const clickHz, clickLoss = 60, 10
	return s.strongestWithin(nearHz, bin) > s.keyed[bin] || s.strongestWithin(clickHz, bin) > clickLoss*s.keyed[bin]
}

func (s *spectrum) strongestWithin(hz float64, bin int) float32 {
	reach := int(hz / s.binHz)
	return slices.Max(s.keyed[max(0, bin-reach):min(bins, bin+reach+1)])
}

// peakNear places the top of a peak between the bins, by a parabola through three.
func (s *spectrum) peakNear(values *[bins]float32, bin int) (offsetHz float64) {
	below, top, above := values[bin-1], values[bin], values[bin+1]
	return s.offsetOf(bin) + s.binHz*float64((above-below)/(2*(2*top-below-above)))
}

func isPeak(values *[bins]float32, bin int) bool {
	return values[bin] > values[bin-1] && values[bin] >= values[bin+1]
}
