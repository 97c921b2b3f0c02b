package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// align takes the modulation of the last sequence off each segment, which leaves
// the bare carrier.
func (d *Demodulator) align() {
	for k := range d.segments {
		s := &d.segments[k]
		filters := &d.detector.filters[s.context]
		s.halves, s.turn = [2]complex64{}, d.detector.turns[s.context][s.phase]
		for i, sample := range &s.samples {
			s.aligned[i] = dsp.MulConj(sample, filters.at(s.phase, i))
			s.halves[i/halfBit] += s.aligned[i]
		}
	}
}

// match is the weighted sum of the aligned samples.
func (s *segment) match() complex64 { return dsp.Scale(s.halves[0]+s.halves[1], s.weight) }

// estimateMemory chooses the memory, up to a limit, with which the references foresee
// the carrier best. A clean sender allows a long one, which has less noise.
func (d *Demodulator) estimateMemory(longest float32) {
	var most float32
	for _, memory := range [...]float32{0.4, 0.6, 0.75, 0.85, 0.92} {
		var reference complex64
		var sum float32
		for k := range d.segments {
			s := &d.segments[k]
			sum += real(dsp.MulConj(s.match(), reference)) / (dsp.Abs(reference) + fit.Tiny)
			reference = fit.Carry(reference+s.match(), s.turn, memory)
		}
		if sum > most && memory <= longest {
			most, d.memory = sum, memory
		}
	}
}

// followCarrier finds the carrier of each segment from those before it and those after.
func (d *Demodulator) followCarrier() {
	var before, after complex64
	for k := range d.segments {
		s := &d.segments[k]
		s.before, before = before, fit.Carry(before+s.match(), s.turn, d.memory)
	}
	for k := len(d.segments) - 1; k >= 0; k-- {
		s := &d.segments[k]
		after = dsp.Scale(dsp.MulConj(after, s.turn), d.memory)
		s.carrier = dsp.Scale(s.before+after, 1/(dsp.Abs(s.before+after)+fit.Tiny))
		after += s.match() + fit.Tiny
	}
}

// estimateOffset follows the carrier's frequency by how far each match leads the
// reference before it, whose mean age is 1/(1-memory) bits.
func (d *Demodulator) estimateOffset(reach float32) {
	for k := range d.segments {
		s := &d.segments[k]
		d.means[k] = fit.Mean{Sum: dsp.MulConj(s.match(), s.before), Weight: 1}
	}
	fit.Smooth(d.means, reach)
	for k := range d.segments {
		d.segments[k].offset += float64(dsp.Angle(d.means[k].Sum)*(1-d.memory)) / (2 * math.Pi)
	}
}
