package cw

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

const (
	binHz = 2
	bins  = 2*bandHz/binHz + 1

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
	recent dsp.History[complex64]
	basis  [bins][frameTicks]complex64 // a windowed tone for each bin
	frames dsp.History[[bins]float32]  // amplitudes
	ticks  int                         // since the last frame
	filled int                         // frames since the start, up to framesKept

	steady [bins]float32 // the least amplitude in the kept frames
	keyed  [bins]float32 // the mean power of what rises above that
	noise  float32       // the usual value of keyed
}

func newSpectrum(tickRate float64) *spectrum {
	s := &spectrum{
		recent: dsp.NewHistory[complex64](frameTicks),
		frames: dsp.NewHistory[[bins]float32](framesKept),
		filled: -frameTicks/hopTicks - 1, // the first frames hold the start of the input, which would pass for keying
	}
	for bin := range s.basis {
		for i := range frameTicks {
			hann := 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/frameTicks)
			turn := dsp.Phasor(offsetOf(bin) * float64(i) / tickRate)
			s.basis[bin][i] = dsp.Scale(complex64(turn), float32(hann/frameTicks))
		}
	}
	return s
}

// offsetOf is a bin's distance in Hz from the given tone.
func offsetOf(bin int) float64 { return float64(bin*binHz - bandHz) }

func binOf(offsetHz float64) int { return int(math.Round((offsetHz + bandHz) / binHz)) }

// update takes a tick, and reports whether the figures have been renewed.
func (s *spectrum) update(tick complex64) (renewed bool) {
	s.recent.Push(tick)
	if s.ticks = (s.ticks + 1) % hopTicks; s.ticks != 0 {
		return false
	}
	s.frames.Push(s.transform())
	if s.filled = min(s.filled+1, framesKept); s.filled <= 0 {
		return false
	}
	s.summarize(s.frames.Values()[framesKept-s.filled:])
	return true
}

func (s *spectrum) transform() (amplitudes [bins]float32) {
	for bin := range s.basis {
		var sum complex64
		for i, tick := range s.recent.Values() {
			sum += dsp.MulConj(tick, s.basis[bin][i])
		}
		amplitudes[bin] = dsp.Abs(sum)
	}
	return amplitudes
}

func (s *spectrum) summarize(frames [][bins]float32) {
	s.steady, s.keyed = frames[0], [bins]float32{}
	for i := range frames {
		for bin, amplitude := range &frames[i] {
			if amplitude < s.steady[bin] {
				s.steady[bin] = amplitude
			}
		}
	}
	share := 1 / float32(len(frames))
	for i := range frames {
		for bin, amplitude := range &frames[i] {
			rise := amplitude - s.steady[bin]
			s.keyed[bin] += share * rise * rise
		}
	}
	sorted := s.keyed
	slices.Sort(sorted[:])
	s.noise = sorted[bins/2]
}

// peak is a bin's greatest amplitude in the latest so many frames.
func (s *spectrum) peak(bin, count int) (amplitude float32) {
	frames := s.frames.Values()[framesKept-count:]
	for i := range frames {
		amplitude = max(amplitude, frames[i][bin])
	}
	return amplitude
}

// isCarrier tells whether most of what a bin holds is steady.
func (s *spectrum) isCarrier(bin int) bool {
	return 2*s.steady[bin]*s.steady[bin] > s.keyed[bin]
}

// isSideband tells whether a bin may hold only the key clicks of a far stronger tone.
func (s *spectrum) isSideband(bin int) bool {
	const clickBins, clickLoss = 60 / binHz, 10
	return slices.Max(s.keyed[max(0, bin-clickBins):min(bins, bin+clickBins+1)]) > clickLoss*s.keyed[bin]
}

// peakNear places the top of a peak between the bins, by a parabola through three.
func peakNear(values *[bins]float32, bin int) (offsetHz float64) {
	below, top, above := values[bin-1], values[bin], values[bin+1]
	return offsetOf(bin) + binHz*float64((above-below)/(2*(2*top-below-above)))
}

func isPeak(values *[bins]float32, bin int) bool {
	return values[bin] > values[bin-1] && values[bin] >= values[bin+1]
}
