package panel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/window"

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
type analyser struct{ periodogram *dsp.Spectrum }

// spectrum gives each column the strongest bin within it.
func (a *analyser) spectrum(audio []float32, rate int, signal modem.Settings) (spanHz float64, columns []byte) {
	if a.periodogram == nil || a.periodogram.Length() != len(audio) {
		// Blackman-Harris has side lobes below the 80 dB that the page shows.
		a.periodogram = dsp.NewSpectrum(window.NewValues(window.BlackmanHarris, len(audio)))
	}
	power := a.periodogram.Of(audio)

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
		columns[column] = clampToByte(-2 * dsp.PowerToDB(slices.Max(power[first:end])))
	}
	return spanHz, columns
}
