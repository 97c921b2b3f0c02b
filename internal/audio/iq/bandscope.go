package iq

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"markspace/internal/dsp"
)

const (
	// scopeBins show channels of 12.5 kHz apart in a dongle's 2.4 MHz.
	scopeBins = 1024
	// scopeSegments are averaged, which steadies the noise to about 2 dB.
	scopeSegments = 4
)

// A Bandscope shows the spectrum of a whole input. It takes samples only when the
// last have been looked at, so it costs nothing unwatched. The zero value works.
type Bandscope struct {
	mutex   sync.Mutex
	view    View
	swapped bool
	taken   []complex64

	periodogram *dsp.Spectrum
}

// A View is one picture of the band.
type View struct {
	Band
	OffsetsHz []float64 // of the channels
	ErrorHz   float64   // as in Tuning
	Power     []float64 // from the lowest frequency to the highest; 1 is full scale
}

// Tuned tells the Bandscope what the samples are.
func (b *Bandscope) Tuned(band Band, tuning Tuning) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.view, b.swapped = View{Band: band, OffsetsHz: tuning.OffsetsHz, ErrorHz: tuning.ErrorHz}, tuning.Swapped
}

// Take is given all samples, and does not keep the slice.
func (b *Bandscope) Take(samples []float32) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	room := scopeBins*scopeSegments - len(b.taken)
	b.taken = AppendComplex(b.taken, samples[:min(len(samples), 2*room)])
}

// View returns the latest picture, which must not be changed. It has no Power until there are samples.
func (b *Bandscope) View() View {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if len(b.taken) < scopeBins*scopeSegments {
		return b.view
	}
	if b.periodogram == nil {
		b.periodogram = dsp.NewSpectrum(window.NewValues(window.BlackmanHarris, scopeBins))
	}
	if b.swapped {
		for i, sample := range b.taken {
			b.taken[i] = complex(imag(sample), real(sample))
		}
	}
	b.view.Power = make([]float64, scopeBins)
	for segment := range slices.Chunk(b.taken, scopeBins) {
		floats.AddScaled(b.view.Power, 1.0/scopeSegments, b.periodogram.OfIQ(segment))
	}
	b.taken = b.taken[:0]
	return b.view
}
