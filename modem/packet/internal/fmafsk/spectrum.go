package fmafsk

import (
	"gonum.org/v1/gonum/dsp/window"

	"markspace/internal/dsp"
)

const (
	// spectrumSize gives bins of 150 Hz, finer than the lines of keyed AFSK.
	spectrumSize = 128
	// sideBins on each side of zero lie in the flat part of the channel filter.
	sideBins = 47
)

// A spectrum is the power in each bin, with zero frequency in the middle.
type spectrum [2*sideBins + 1]float32

func (s *spectrum) mean() (mean float32) {
	for _, power := range s {
		mean += power
	}
	return mean / float32(len(s))
}

func (s *spectrum) add(other *spectrum) {
	for bin, power := range other {
		s[bin] += power
	}
}

// excess is by how much each bin stands above the mean, times a scale.
func (s *spectrum) excess(scale float32) (excess spectrum) {
	mean := s.mean()
	for bin, power := range s {
		excess[bin] = (power - mean) * scale
	}
	return excess
}

// twoLines is the correlation of the spectrum with a pattern of just its two highest peaks.
func (s *spectrum) twoLines() float32 {
	var first, second float32
	for bin := 1; bin < len(s)-1; bin++ {
		if s[bin] > max(s[bin-1], s[bin+1]) {
			first, second = max(first, s[bin]), max(second, min(first, s[bin]))
		}
	}
	return dsp.Abs(complex(first, second))
}

// A periodogram averages the spectra of windows that overlap by half (Welch's method).
type periodogram struct{ *dsp.Spectrum }

func newPeriodogram() periodogram {
	return periodogram{dsp.NewSpectrum(window.NewValues(window.Sine, spectrumSize))}
}

func (p periodogram) of(samples []complex64) (s spectrum) {
	for ; len(samples) >= spectrumSize; samples = samples[spectrumSize/2:] {
		for bin, power := range p.OfIQ(samples)[spectrumSize/2-sideBins:][:len(s)] {
			s[bin] += float32(power)
		}
	}
	return s
}

// expectedSpectrum is the upper half of the spectrum of a sender that repeats some levels.
func (p periodogram) expectedSpectrum(s sender, levels string) (half [sideBins + 1]float32) {
	const bits = 96 // two rounds of the six phases that Bell 202 goes through in flags
	var swings [contexts][perBit]complex64
	for context := range swings {
		swings[context] = s.swings(context)
	}
	samples := make([]complex64, 0, bits*perBit)
	var context int
	var turns float64
	var centre float32
	for k := range bits {
		context = (context<<1 | int(levels[k%len(levels)]-'0')) % contexts
		audio := complex64(dsp.Phasor(turns))
		for i, swing := range &swings[context] {
			if i == halfBit {
				centre += s.step(context, audio)
			}
			samples = append(samples, phasor(centre+real(dsp.Mul(swing, audio))))
		}
		turns += s.advance[context&1] + 1.0/bits // so that no phase is favoured
	}
	whole := p.of(samples)
	for bin := range half {
		half[bin] = whole[sideBins+bin] + whole[sideBins-bin]
	}
	return half
}
