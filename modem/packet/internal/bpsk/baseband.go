package bpsk

import (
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
