package afsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// A bit is what is known about the path during one bit.
type bit struct {
	gain   [2]complex64 // of space and mark
	weight float32      // one over the power of the whitened noise

	// These follow from a sequence.
	context int
	match   complex64 // the weighted correlation with the expected shape
	phase   complex64 // of the sender at the start of the bit; of length 1
}

// A burst is a piece of the delay line, sampled in step with the sender's bits.
type burst struct {
	bitsPerSample   float64 // of the delay line
	bits            []bit
	received, white []complex64 // before and after the noise is whitened

	// Room to work in.
	residual []complex64
	means    []fit.Mean
}

func (b *burst) resize(bits, perBit int) {
	b.bits, b.means = fit.Resize(b.bits, bits), fit.Resize(b.means, bits)
	b.received, b.white = fit.Resize(b.received, bits*perBit), fit.Resize(b.white, bits*perBit)
	b.residual = fit.Resize(b.residual, bits*perBit)
}

// Load goes back to the bits between edges, which are counted in levels.
func (d *Demodulator) Load(edges []float64) {
	count := len(edges) - 1
	d.bitsPerSample = float64(count) / (edges[count] - edges[0])
	d.resize(count, d.perBit)
	d.trellis.Resize(count)
	for k := range count {
		step := (edges[k+1] - edges[k]) / float64(d.perBit)
		for i := range d.perBit {
			d.received[k*d.perBit+i] = d.delayLine.At(edges[k] - d.lag() + (float64(i)+0.5)*step)
		}
	}
}

// at is the part of samples that belongs to bit k.
func (d *Demodulator) at(samples []complex64, k int) []complex64 {
	return samples[k*d.perBit:][:d.perBit]
}

// expected is the factor by which a bit's shape should appear in its samples.
func (b *bit) expected() complex64 { return dsp.Mul(b.gain[toneOf(b.context)], b.phase) }
