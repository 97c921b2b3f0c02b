package dsp

import (
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// A Spectrum measures the power of audio by frequency: a windowed periodogram.
// Its bins are rate/Length apart, from 0 Hz to half the rate, and a full-scale
// tone reads 1. What its methods return is valid until the next call.
type Spectrum struct {
	fft              *fourier.FFT
	window, windowed []float64
	bins             []complex128
	power            []float64
}

// NewSpectrum makes a Spectrum of segments as long as the window, which it keeps.
func NewSpectrum(window []float64) *Spectrum {
	length := len(window)
	floats.Scale(2/floats.Sum(window), window) // half of a real tone lies at the negative frequency
	return &Spectrum{
		fft: fourier.NewFFT(length), window: window, windowed: make([]float64, length),
		bins: make([]complex128, length), power: make([]float64, length),
	}
}

// Length is the number of samples in a segment.
func (s *Spectrum) Length() int { return len(s.window) }

// Of returns the power in each bin of one segment.
func (s *Spectrum) Of(segment []float32) []float64 { return s.Welch(segment, s.Length()) }

// Welch sums the spectra of segments that begin hop samples apart.
func (s *Spectrum) Welch(samples []float32, hop int) []float64 {
	bins, power := s.bins[:s.Length()/2+1], s.power[:s.Length()/2+1]
	clear(power)
	for start := 0; start+s.Length() <= len(samples); start += hop {
		for i, sample := range samples[start:][:s.Length()] {
			s.windowed[i] = float64(sample) * s.window[i]
		}
		for bin, z := range s.fft.Coefficients(bins, s.windowed) {
			power[bin] += real(z)*real(z) + imag(z)*imag(z)
		}
	}
	return power
}

// OfIQ is Of for complex samples, and a Length that is a power of two. Its bins span the
// whole rate, with 0 Hz at Length/2.
func (s *Spectrum) OfIQ(segment []complex64) []float64 {
	for i, weight := range s.window {
		s.bins[i] = complex128(Scale(segment[i], float32(weight/2))) // a complex tone has no mirror image
	}
	for bin, z := range fourier.CoefficientsRadix2(s.bins) { // four times as quick as a CmplxFFT
		s.power[bin^(s.Length()/2)] = real(z)*real(z) + imag(z)*imag(z)
	}
	return s.power
}
