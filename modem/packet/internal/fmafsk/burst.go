package fmafsk

import (
	"markspace/modem/packet/internal/fit"
)

// A segment is the signal around one edge between bits, and what is known of it.
type segment struct {
	samples [perBit]complex64 // with the carrier's offset taken out

	time   float64 // of the edge, in nominal bits
	offset float64 // of the carrier
	weight float32 // turns a match into a log-likelihood: twice the amplitude over the noise's power

	// The last search chose these.
	context int
	phase   int // of the audio at the edge, an index of audioPhases

	// These follow from them.
	aligned   [perBit]complex64 // the samples without the modulation
	halves    [2]complex64      // their sums before the edge and after it
	turn      complex64         // of the carrier's centre
	before    complex64         // the carrier as the segments before show it
	carrier   complex64         // its phasor from both sides; the segment's own noise is left out
	amplitude float32
	noise     float32 // power
}

// certainty is one over the variance of a sample's phase.
func (s *segment) certainty() float32 { return s.weight * s.amplitude }

// A burst is a piece of the delay line, sampled in step with the sender's bits.
type burst struct {
	edges    []float64 // as the clock gave them
	segments []segment
	means    []fit.Mean // room to work in
}

// Load goes back to the bits between edges, which are counted in levels.
func (d *Demodulator) Load(edges []float64) {
	d.edges = append(d.edges[:0], edges...)
	d.segments, d.means = fit.Resize(d.segments, len(edges)), fit.Resize(d.means, len(edges))
}

// resample reads each segment at its time and offset.
func (d *Demodulator) resample() {
	last := len(d.segments) - 1
	bitLength := (d.segments[last].time - d.segments[0].time) / float64(last)
	var phase float64
	for k := range d.segments {
		s := &d.segments[k]
		d.read(s.samples[:], s.time-bitLength/2, bitLength, phase, s.offset)
		phase += s.offset * (d.segments[min(k+1, last)].time - s.time)
	}
}
