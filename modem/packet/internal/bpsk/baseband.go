package bpsk

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	blockSymbols = 8
	blockSamples = blockSymbols * perSymbol
	// levelReach blocks each way give the level. A crash of static is shorter, and a fade longer.
	levelReach = 4
	// mostPower is the limit of a levelled sample. Plain noise passes it once in 400.
	mostPower = 6
)

// load fetches the signal between two instants.
func (d *Demodulator) load(from, to float64) {
	d.start = from
	d.baseband = fit.Resize(d.baseband, int(to-from)*perSymbol)
	d.filtered = fit.Resize(d.filtered, len(d.baseband))
	for i := range d.baseband {
		d.baseband[i] = d.at(from + float64(i)/perSymbol)
	}
}

// level brings the power in the channel to one throughout, whatever the path and the rig's gain
// control have done. It goes by a running median, which follows a step and
// ignores a crash of static. That is then blanked.
func (d *Demodulator) level() {
	filter(d.filtered, d.baseband, channelFilter)
	blocks := (len(d.baseband) + blockSamples - 1) / blockSamples
	block := func(signal []complex64, b int) []complex64 {
		return signal[b*blockSamples : min(len(signal), (b+1)*blockSamples)]
	}
	d.scores, d.powers = fit.Resize(d.scores, blocks), fit.Resize(d.powers, blocks)
	for b := range blocks {
		d.scores[b] = fit.Tiny
		for _, sample := range block(d.filtered, b) {
			d.scores[b] += dsp.Power(sample) / blockSamples
		}
	}
	for b := range blocks {
		var near [2*levelReach + 1]float32
		median := dsp.Median(near[:copy(near[:], d.scores[max(0, b-levelReach):min(blocks, b+levelReach+1)])])
		d.powers[b] = max(median, d.scores[b]/mostPower)
		gain, filtered, baseband := 1/dsp.Sqrt(d.powers[b]), block(d.filtered, b), block(d.baseband, b)
		for i := range filtered {
			filtered[i], baseband[i] = dsp.Scale(filtered[i], gain), dsp.Scale(baseband[i], gain)
			if power := dsp.Power(filtered[i]); power > mostPower {
				filtered[i], baseband[i] = dsp.Scale(filtered[i], 1/power), dsp.Scale(baseband[i], 1/power)
			}
		}
	}
}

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
