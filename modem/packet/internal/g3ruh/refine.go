package g3ruh

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// rounds lists the area of the clicks that each round of refining looks for, in
// bits. That is the bit rate over the deviation, which the audio does not tell:
// so 2.6, 2.1 and 3.2 kHz are tried in turn. The first rounds look for none.
var rounds = [...]float32{0, 0, 3.7, 4.6, 3}

// A bit is one sample, from the middle of a bit, and what is known about it.
type bit struct {
	sample   float32
	offset   float32
	gain     float32
	weight   float32 // one over twice the variance of the noise that cannot be predicted
	residual float32 // what the offset and the last sequence do not explain
}

// Load goes back to the bits between edges, which are counted in levels.
func (d *Demodulator) Load(edges []float64) {
	count := len(edges) - 1
	d.bits, d.means, d.noise = fit.Resize(d.bits, count), fit.Resize(d.means, count), fit.Resize(d.noise, count)
	d.trellis.Resize(count)
	for k := range d.bits {
		d.bits[k] = bit{sample: real(d.delayLine.At((edges[k] + edges[k+1]) / 2))}
	}
}

// DetectBlind slices the loaded bits at their running mean, which scrambling keeps in
// the middle. That is its only hypothesis, so it reports false for any but 0.
func (d *Demodulator) DetectBlind(hypothesis int) (trellis.Sequence, bool) {
	if hypothesis > 0 {
		return trellis.Sequence{}, false
	}
	d.pulse, d.predictor = pulse{}, [noiseOrder]float32{}
	for k := range d.bits {
		d.means[k] = fit.Real(d.bits[k].sample)
	}
	fit.Smooth(d.means, offsetReach)
	d.sequence = d.trellis.Blank()
	for k := range d.bits {
		bit := &d.bits[k]
		bit.offset, bit.gain, bit.weight = real(d.means[k].Value()), 1, 1
		d.sequence.Levels[k] = byte(fit.SignBit(bit.offset - bit.sample))
	}
	return d.sequence, true
}

// Refine estimates the signal from the last sequence and detects again. It reports
// false when the rounds are used up.
func (d *Demodulator) Refine(round int) (trellis.Sequence, bool) {
	if round >= len(rounds) {
		return trellis.Sequence{}, false
	}
	d.estimate()
	if rounds[round] > 0 {
		d.removeClicks(rounds[round])
	}
	d.detect()
	d.sequence.Stage = trellis.Final
	if round == 0 {
		d.sequence.Stage = trellis.Rough
	}
	return d.sequence, true
}

// Measure describes the signal of some bits of the last sequence.
func (d *Demodulator) Measure(first, end int) fit.Quality {
	d.estimate()
	var sum, signal, noise float64
	for _, bit := range d.bits[first:end] {
		explained := bit.sample - bit.offset - bit.residual
		sum += float64(explained)
		signal += float64(explained * explained)
		noise += float64(bit.residual * bit.residual)
	}
	noiseBandHz := (passEdge + stopEdge) / 2 * d.baud
	return fit.Quality{
		Level: dsp.PowerToDB(signal / float64(end-first) / (converterGain * converterGain)),
		SNR:   dsp.PowerToDB(signal / (noise + fit.Tiny) * noiseBandHz / dsp.SNRBandwidthHz),

		Imbalance: sum / float64(end-first) / converterGain,
	}
}
