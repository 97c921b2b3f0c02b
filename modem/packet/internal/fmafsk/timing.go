package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// estimateTiming fits the tones and the edges to the audio's phase. From the middle
// of one bit to that of the next, the phase should advance by half of each tone's
// share. If the tone changed later than was thought, the old one had more than half.
// That shows the timing several times as finely as the clock can.
func (d *Demodulator) estimateTiming() {
	d.measureAdvances()

	// Least squares, for a change to both tones alike and one that moves them apart.
	var weights, tilts, squares, sum, tilted float64
	for k := range d.segments {
		before, after := levelsOf(d.segments[k].context)
		tilt, weight, excess := float64(before+after-1), float64(d.means[k].Weight), float64(real(d.means[k].Sum))
		weights, tilts, squares = weights+weight, tilts+weight*tilt, squares+weight*tilt*tilt
		sum, tilted = sum+excess, tilted+excess*tilt
	}
	const apartPrior = 0.05 // holds the shift where the bits cannot show it, as in flags
	squares += weights * apartPrior
	determinant := weights*squares - tilts*tilts + fit.Tiny
	alike, apart := (sum*squares-tilted*tilts)/determinant, (tilted*weights-sum*tilts)/determinant
	d.model.advance[0] += alike - apart
	d.model.advance[1] += alike + apart

	for k := range d.segments {
		before, after := levelsOf(d.segments[k].context)
		sign, mean := float32(after-before), &d.means[k]
		excess := real(mean.Sum) - float32(alike)*mean.Weight
		*mean = fit.Mean{Sum: complex(sign*excess, 0), Weight: sign * sign * mean.Weight}
	}
	const reach = 50 // bits, which hold about 25 changes of tone
	fit.Smooth(d.means, reach)
	for k := range d.segments {
		d.segments[k].time += float64(real(d.means[k].Value())) / (d.tones[0] - d.tones[1])
	}
}

// measureAdvances leaves in the means the turns by which the audio advanced more
// than expected across each segment.
func (d *Demodulator) measureAdvances() {
	var swings [contexts][perBit]complex64
	for context := range swings {
		swings[context] = d.model.swings(context)
	}
	clear(d.means)
	var lead float64 // of the audio at the start of a segment, over that segment's phase
	halves := d.segments[0].audioLeads(&swings)
	for k := range len(d.segments) - 1 {
		s, next := &d.segments[k], &d.segments[k+1]
		nextHalves := next.audioLeads(&swings)
		slip := math.Remainder(float64(next.phase-s.phase)/phases-d.model.advance[s.context&1], 1)
		both := halves[1]
		both.Add(nextHalves[0])
		middle := slip/2 + float64(real(settledLead(both)))/(2*math.Pi)
		if k > 0 {
			d.means[k] = fit.Mean{Sum: complex(s.certainty()*float32(middle-lead), 0), Weight: s.certainty()}
		}
		lead, halves = middle-slip, nextHalves
	}
}

// settledLead is a mean, drawn towards zero as far as it is uncertain.
func settledLead(m fit.Mean) complex64 {
	const prior = 2 // 1/radians²
	m.Weight += prior
	return m.Value()
}

// audioLeads gives the radians by which the audio leads its chosen phase, in each half of a segment.
func (s *segment) audioLeads(swings *[contexts][perBit]complex64) (halves [2]fit.Mean) {
	audio := audioPhases[s.phase]
	for i, swing := range &swings[s.context] {
		slope := -imag(dsp.Mul(swing, audio))
		halves[i/halfBit].Add(fit.Mean{Sum: complex(slope*s.weight*imag(dsp.MulConj(s.aligned[i], s.carrier)), 0), Weight: slope * slope * s.certainty()})
	}
	return halves
}
