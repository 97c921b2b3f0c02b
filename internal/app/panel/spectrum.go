package panel

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	spectrumColumns = 600
	// coarsestBinHz tells the tones of any shift apart, and still follows keying.
	coarsestBinHz = 8

	voiceSpanHz = 3600 // a little more than a sideband receiver passes
	wideSpanHz  = 9000 // for 9600 Bd, or tones above the voice band
)

// fftLength is the shortest power of two with fine enough bins.
func fftLength(rate int) int {
	length := 2
	for length*coarsestBinHz < rate {
		length *= 2
	}
	return length
}

// An analyser makes the spectrum.
type analyser struct {
	fft      *fourier.FFT
	window   []float64
	windowed []float64
	bins     []complex128
}

// prepare makes a Blackman-Harris window, whose side lobes lie below the
// 80 dB that the page shows. It is scaled so that a full-scale tone reads 0 dB.
func (a *analyser) prepare(length int) {
	*a = analyser{fft: fourier.NewFFT(length), window: window.NewValues(window.BlackmanHarris, length), windowed: make([]float64, length)}
	floats.Scale(2/floats.Sum(a.window), a.window)
}

// spectrum gives each column the strongest bin within it.
func (a *analyser) spectrum(audio []float32, rate int, signal modem.Settings) (spanHz float64, columns []byte) {
	if len(a.window) != len(audio) {
		a.prepare(len(audio))
	}
	for i, sample := range audio {
		a.windowed[i] = float64(sample) * a.window[i]
	}
	a.bins = a.fft.Coefficients(a.bins, a.windowed)

	spanHz = voiceSpanHz
	if signal.Mode == modem.G3RUH9600 || max(signal.MarkHz, signal.SpaceHz) > voiceSpanHz {
		spanHz = wideSpanHz
	}
	spanHz = min(spanHz, float64(rate)/2)
	binsPerColumn := spanHz / spectrumColumns * float64(len(audio)) / float64(rate)
	columns = make([]byte, spectrumColumns)
	for column := range columns {
		first := int(math.Round(float64(column) * binsPerColumn))
		end := max(first+1, int(math.Round(float64(column+1)*binsPerColumn)))
		var strongest float32
		for _, bin := range a.bins[first:end] {
			strongest = max(strongest, dsp.Power(complex64(bin)))
		}
		columns[column] = clampToByte(-2 * dsp.PowerToDB(float64(strongest)))
	}
	return spanHz, columns
}
