package bpsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// Measure describes the signal of some bits of the latest reading. The carrier is given as MarkHz.
func (d *Demodulator) Measure(first, end int) fit.Quality {
	var total, noise, offset float64
	var turn complex64 // of what is left of the carrier, in a symbol
	for k := first; k < end; k++ {
		s := &d.symbols[k]
		power := float64(d.powers[int(s.instant)/blockSymbols])
		total += power * float64(dsp.Power(s.samples[0])+dsp.Power(s.samples[1]))
		noise += power * float64(dsp.Power(s.errors[0])+dsp.Power(s.errors[1]))
		offset += d.offsets[int(s.instant)/hopSymbols]
		turn += dsp.MulConj(s.gains[0], d.symbols[max(first, k-1)].gains[0])
	}
	count, signal := float64(end-first), total-noise
	return fit.Quality{
		Level:  dsp.PowerToDB(signal / count / float64(len(sampleOffsets))),
		SNR:    dsp.PowerToDB(signal / noise * channelWidth * d.baud / dsp.SNRBandwidthHz),
		MarkHz: d.toneHz + d.baud*(offset/count+float64(dsp.Angle(turn))/(2*math.Pi)),
	}
}

// IsHeard reports whether a bit of the latest reading stood above the noise.
func (d *Demodulator) IsHeard(bit int) bool {
	s := &d.symbols[bit]
	return fit.Energy(s.gains[:d.model.shapes]) > s.noise
}
