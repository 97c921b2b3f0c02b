package bpsk

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// excisionSamples last a tenth of a second at 300 Bd, like a dash or a tone of FT8.
	excisionSamples = 32 * perSymbol
	// excisionRatio is by how much a tone stands above the median of the signal's bins.
	// The signal itself does so in one bin of 100.
	excisionRatio = 6.6
)

// excise takes tones and narrow signals out of the baseband: it turns down the
// bins that stand out in each of a row of half-overlapping spectra.
func (d *Demodulator) excise() {
	const hop, bins = excisionSamples / 2, excisionSamples / perSymbol
	window := func(i int) float64 { return math.Sin(math.Pi * (float64(i) + 0.5) / excisionSamples) }
	d.spectrum = fit.Resize(d.spectrum, excisionSamples)
	clear(d.filtered)
	for start := -hop; start < len(d.baseband); start += hop {
		first, end := max(0, -start), min(excisionSamples, len(d.baseband)-start)
		clear(d.spectrum)
		for i := first; i < end; i++ {
			d.spectrum[i] = complex128(dsp.Scale(d.baseband[start+i], float32(window(i))))
		}
		fourier.CoefficientsRadix2(d.spectrum)
		var inBand [bins]float32
		for i := range inBand {
			inBand[i] = dsp.Power(complex64(d.spectrum[(i-bins/2)&(excisionSamples-1)]))
		}
		usual := dsp.Median(inBand[:])
		for i, bin := range d.spectrum {
			if power := dsp.Power(complex64(bin)); power > excisionRatio*usual {
				d.spectrum[i] *= complex(float64(usual/power), 0)
			}
		}
		fourier.SequenceRadix2(d.spectrum)
		for i := first; i < end; i++ {
			d.filtered[start+i] += dsp.Scale(complex64(d.spectrum[i]), float32(window(i)/excisionSamples))
		}
	}
	d.baseband, d.filtered = d.filtered, d.baseband
}

// IsUnderTones reports whether the latest signal, with the narrow ones cut out of it, seems to be BPSK.
func (d *Demodulator) IsUnderTones() bool {
	const (
		leastLine = 16 // times the mean of the squared spectrum, which noise reaches in one bin of ten million
		mostLine  = 3  // times the power that excision leaves; BPSK's own line is at most its power
	)
	d.load(d.Now()-carrierSymbols, d.Now())
	d.excise()
	d.level()
	d.scores = fit.Resize(d.scores, 2*d.carrierReach()+1)
	d.squaredSpectrum(len(d.filtered)/2, d.scores)
	bin := slices.Index(d.scores, slices.Max(d.scores))
	if d.scores[bin] < leastLine {
		return false
	}

	// The key clicks that are left of Morse have a line too, but it was far stronger before.
	d.load(d.Now()-carrierSymbols, d.Now())
	var line complex64
	mixer := dsp.NewOscillator(float64(bin-d.carrierReach()), carrierSymbols*perSymbol)
	for _, sample := range d.baseband {
		line += dsp.MulConj(dsp.Mul(sample, sample), mixer.Next())
	}
	return dsp.Abs(line) < mostLine*dsp.Mean(d.powers)*float32(len(d.baseband))
}
