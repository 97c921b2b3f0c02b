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
	sample  float32
	offset  float32
	gain    float32
	weight  float32 // one over twice the variance of the noise that cannot be foreseen
	residue float32 // what the offset and the last reading do not explain
}

// Load goes back to the bits between edges, which are counted in levels.
func (d *Demodulator) Load(edges []float64) {
	count := len(edges) - 1
	d.bits, d.means, d.noise = fit.Resize(d.bits, count), fit.Resize(d.means, count), fit.Resize(d.noise, count)
	d.trellis.Resize(count)
	for k := range d.bits {
		d.bits[k] = bit{sample: real(d.tape.At((edges[k] + edges[k+1]) / 2))}
	}
}

// Guess slices the loaded bits at their running mean, which scrambling keeps in
// the middle. That is its only way, so it reports false for any but way 0.
func (d *Demodulator) Guess(way int) (trellis.Reading, bool) {
	if way > 0 {
		return trellis.Reading{}, false
	}
	d.pulse, d.predictor = pulse{}, [noiseOrder]float32{}
	for k := range d.bits {
		d.means[k] = fit.Real(d.bits[k].sample)
	}
	fit.Smooth(d.means, offsetReach)
	d.reading = d.trellis.Blank()
	for k := range d.bits {
		bit := &d.bits[k]
		bit.offset, bit.gain, bit.weight = real(d.means[k].Value()), 1, 1
		d.reading.Levels[k] = byte(fit.SignBit(bit.offset - bit.sample))
	}
	return d.reading, true
}

// Refine learns from the last reading and reads again. It reports false when
// the rounds are used up.
func (d *Demodulator) Refine(round int) (trellis.Reading, bool) {
	if round >= len(rounds) {
		return trellis.Reading{}, false
	}
	d.learn()
	if rounds[round] > 0 {
		d.removeClicks(rounds[round])
	}
	d.detect()
	d.reading.Stage = trellis.Final
	if round == 0 {
		d.reading.Stage = trellis.Rough
	}
	return d.reading, true
}

// Measure describes the signal of some bits of the last reading.
func (d *Demodulator) Measure(first, end int) fit.Quality {
	d.learn()
	var signal, noise float64
	for _, bit := range d.bits[first:end] {
		explained := bit.sample - bit.offset - bit.residue
		signal += float64(explained * explained)
		noise += float64(bit.residue * bit.residue)
	}
	const converterGain = 2 // a Downconverter doubles what it finds at zero frequency
	noiseBandHz := (passEdge + stopEdge) / 2 * d.baud
	return fit.Quality{
		Level: dsp.PowerToDB(signal / float64(end-first) / (converterGain * converterGain)),
		SNR:   dsp.PowerToDB(signal / (noise + fit.Tiny) * noiseBandHz / dsp.SNRBandwidthHz),
	}
}
