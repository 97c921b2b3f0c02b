package fmafsk

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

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

// A periodogram averages the spectra of windows that overlap by half (Welch's method).
type periodogram struct {
	fft    *fourier.CmplxFFT
	window [spectrumSize]float32
	room   []complex128
}

func newPeriodogram() periodogram {
	p := periodogram{fft: fourier.NewCmplxFFT(spectrumSize), room: make([]complex128, spectrumSize)}
	for i := range p.window {
		p.window[i] = float32(math.Sin(math.Pi * (float64(i) + 0.5) / spectrumSize))
	}
	return p
}

func (p *periodogram) of(samples []complex64) (s spectrum) {
	for ; len(samples) >= spectrumSize; samples = samples[spectrumSize/2:] {
		for i, weight := range &p.window {
			p.room[i] = complex128(dsp.Scale(samples[i], weight))
		}
		p.fft.Coefficients(p.room, p.room)
		for bin := range s {
			s[bin] += dsp.Power(complex64(p.room[(bin-sideBins)&(spectrumSize-1)]))
		}
	}
	return s
}

// expectedSpectrum is the upper half of the spectrum of a sender that repeats some levels.
func (p *periodogram) expectedSpectrum(s sender, levels string) (half [sideBins + 1]float32) {
	const bits = 96 // two rounds of the six phases that Bell 202 goes through in flags
	var shapes [contexts][perBit]swing
	for context := range shapes {
		shapes[context] = s.shape(context)
	}
	samples := make([]complex64, 0, bits*perBit)
	var context int
	var turns float64
	var centre float32
	for k := range bits {
		context = (context<<1 | int(levels[k%len(levels)]-'0')) % contexts
		audio := audioAt(turns)
		for _, swing := range &shapes[context] {
			samples = append(samples, phasor(centre+swing.phase(audio)))
		}
		centre += s.centreStep(context, audio)
		turns += s.advance[context&1] + 1.0/bits // so that no phase is favoured
	}
	whole := p.of(samples)
	for bin := range half {
		half[bin] = whole[sideBins+bin] + whole[sideBins-bin]
	}
	return half
}
