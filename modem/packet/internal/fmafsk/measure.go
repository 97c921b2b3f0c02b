package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// Measure describes the signal of some bits of the last sequence. The figures of
// the audio are those that a discriminator would give if it had no threshold.
func (d *Demodulator) Measure(first, end int) fit.Quality {
	d.align()
	d.followCarrier()
	d.estimateStrength()
	d.sums.gather(d.segments[first:end])
	sender := d.sums.fitSender(&d.model)
	var carrier, noise, offset float64
	for k := first; k < end; k++ {
		s := &d.segments[k]
		carrier, noise, offset = carrier+float64(s.amplitude*s.amplitude), noise+float64(s.noise), offset+s.offset
	}
	carrierHz := carrier / noise * d.bandwidthHz // over the density of the noise
	space, mark := sender.deviation(0)*d.baud, sender.deviation(1)*d.baud
	audioPower := (space*space + mark*mark) / 2

	// A discriminator's noise rises with the square of the frequency. This is its mean
	// square over a band around the tones.
	middleHz := (d.tones[0] + d.tones[1]) / 2 * d.baud
	squareHz := middleHz*middleHz + dsp.SNRBandwidthHz*dsp.SNRBandwidthHz/12
	return fit.Quality{
		Level:   dsp.PowerToDB(audioPower / (dsp.FullScaleHz * dsp.FullScaleHz)),
		Tilt:    dsp.PowerToDB(space*space/(mark*mark)) * math.Copysign(1, d.tones[0]-d.tones[1]),
		SNR:     dsp.PowerToDB(audioPower / 2 * carrierHz / (squareHz * dsp.SNRBandwidthHz)),
		SpaceHz: sender.advance[0] * d.baud,
		MarkHz:  sender.advance[1] * d.baud,

		OffsetHz:    offset / float64(end-first) * d.baud,
		DeviationHz: max(space, mark),
		CNR:         dsp.PowerToDB(carrierHz / dsp.CNRBandwidthHz),
	}
}
