package afsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// A bit is what is known about the path during one bit.
type bit struct {
	gain   [2]complex64 // of space and mark
	weight float32      // one over the power of the whitened noise

	// These follow from a reading.
	context int
	match   complex64 // the weighted correlation with the expected shape
	phase   complex64 // of the sender at the start of the bit; of length 1
}

// A stretch is a piece of the tape, sampled in step with the sender's bits.
type stretch struct {
	bitsPerSample float64 // of the tape
	bits          []bit
	heard, white  []complex64 // before and after the noise is whitened

	// Room to work in.
	residue []complex64
	means   []fit.Mean
}

func newStretch(bits, perBit int) stretch {
	return stretch{
		bits:    make([]bit, bits),
		heard:   make([]complex64, bits*perBit),
		white:   make([]complex64, bits*perBit),
		residue: make([]complex64, bits*perBit),
		means:   make([]fit.Mean, bits),
	}
}

// Load goes back to the bits between edges, which are counted in levels.
func (d *Demodulator) Load(edges []float64) {
	count := len(edges) - 1
	d.bits, d.means, d.heard = d.bits[:count], d.means[:count], d.heard[:0]
	for k := range count {
		step := (edges[k+1] - edges[k]) / float64(d.perBit)
		for i := range d.perBit {
			d.heard = append(d.heard, d.tape.At(edges[k]-d.lag()+(float64(i)+0.5)*step))
		}
	}
	d.bitsPerSample = float64(count) / (edges[count] - edges[0])
	d.white, d.residue = d.white[:len(d.heard)], d.residue[:len(d.heard)]
}

// at is the part of samples that belongs to bit k.
func (d *Demodulator) at(samples []complex64, k int) []complex64 {
	return samples[k*d.perBit:][:d.perBit]
}

// expected is the factor by which a bit's shape should appear in its samples.
func (b *bit) expected() complex64 { return dsp.Mul(b.gain[toneOf(b.context)], b.phase) }
