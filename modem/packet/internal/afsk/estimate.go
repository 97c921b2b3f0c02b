package afsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// noiseOrder is how many earlier samples help to predict the noise: enough
	// for a slope and a whistle, and too few to smear a bit beyond the next.
	noiseOrder = 3
	// noiseReach, in bits, notices where the signal begins and ends, and yet
	// gives the noise to within about a tenth.
	noiseReach = 24
	// estimationMemory is the longest that is safe while the sequence has errors,
	// each of which shifts the phase of all that follows.
	estimationMemory = 0.85
	// searchMemory is short enough to find tones that are a quarter of the bit
	// rate away.
	searchMemory = 0.4
)

// estimate takes the last sequence for true, and fits the sender, the path and the
// noise to it. After blind detection the tones may still be far out.
func (d *Demodulator) estimate(r round, afterBlind bool) {
	for k := range d.bits {
		bit := &d.bits[k]
		bit.context = contextAt(d.sequence.Levels, k)
		match := correlate(d.at(d.white, k), d.model.white[bit.context])
		bit.match = dsp.Scale(dsp.MulConj(match, bit.gain[toneOf(bit.context)]), bit.weight)
	}
	if afterBlind {
		d.estimateTones(searchMemory)
	}
	memory := min(r.memory, estimationMemory)
	d.estimateTones(memory)
	d.estimatePhases(memory)
	d.estimateGains(r.reach)
	d.estimateShapes(&d.model.received, d.received)
	d.estimateColour()
	d.estimateShapes(&d.model.white, d.white)
	d.estimateNoisePower()
}

// estimateTones moves both tones together, and then apart, to where the matches
// add up best. Each move goes to the top of a parabola through three trials.
func (d *Demodulator) estimateTones(memory float32) {
	trial := float64(1-memory) / 12 // turns; well inside the peak
	for _, direction := range [][2]float64{{1, 1}, {-1, 1}} {
		moved := func(turns float64) [2]float64 {
			return [2]float64{d.model.advance[0] + direction[0]*turns, d.model.advance[1] + direction[1]*turns}
		}
		below, here, above := d.coherence(moved(-trial), memory), d.coherence(moved(0), memory), d.coherence(moved(trial), memory)
		slope, bend := (above-below)/2, 2*here-above-below
		d.model.advance = moved(trial * float64(slope/max(bend, dsp.Fabs(slope)/2, fit.Tiny)))
	}
}

// coherence says how well the matches add up if the tones advance so.
func (d *Demodulator) coherence(advance [2]float64, memory float32) (total float32) {
	rotation := rotations(advance, memory)
	var reference complex64
	for k := range d.bits {
		reference = dsp.Mul(reference+d.bits[k].match, rotation[toneOf(d.bits[k].context)])
		total += dsp.Abs(reference)
	}
	return total
}

// estimatePhases finds the phase at each bit from the bits before and after it.
// Its own match is left out, lest noise pass for signal.
func (d *Demodulator) estimatePhases(memory float32) {
	rotation := rotations(d.model.advance, memory)
	var before, after complex64
	for k := range d.bits {
		bit := &d.bits[k]
		bit.phase = before
		before = dsp.Mul(before+bit.match, rotation[toneOf(bit.context)])
	}
	for k := len(d.bits) - 1; k >= 0; k-- {
		bit := &d.bits[k]
		after = dsp.MulConj(after, rotation[toneOf(bit.context)])
		bit.phase = unit(bit.phase + after)
		after += bit.match
	}
}

// estimateGains follows each tone's strength and phase. That takes in tilt,
// selective fading and small errors of timing.
func (d *Demodulator) estimateGains(reach float32) {
	for tone := range 2 {
		clear(d.means)
		for k := range d.bits {
			if bit := &d.bits[k]; toneOf(bit.context) == tone {
				shape := d.model.white[bit.context]
				match := dsp.MulConj(correlate(d.at(d.white, k), shape), bit.phase)
				d.means[k] = fit.Mean{Sum: dsp.Scale(match, bit.weight), Weight: fit.Energy(shape) * bit.weight}
			}
		}
		fit.Smooth(d.means, reach)
		for k := range d.bits {
			d.bits[k].gain[tone] = d.means[k].Value()
		}
	}
}

// estimateShapes averages the samples of all bits that share a context, with their
// phases and gains taken out.
func (d *Demodulator) estimateShapes(shapes *shapes, samples []complex64) {
	var weights [contexts]float32
	for _, shape := range shapes {
		clear(shape)
	}
	for k := range d.bits {
		bit := &d.bits[k]
		expected := bit.expected()
		weights[bit.context] += bit.weight * dsp.Power(expected)
		for i, sample := range d.at(samples, k) {
			shapes[bit.context][i] += dsp.Scale(dsp.MulConj(sample, expected), bit.weight)
		}
	}
	for context, shape := range shapes {
		for i := range shape {
			shape[i] = fit.Mean{Sum: shape[i], Weight: weights[context]}.Value()
		}
	}
}

// subtract leaves in the residual what the shapes do not explain of samples.
func (d *Demodulator) subtract(shapes *shapes, samples []complex64) {
	for k := range d.bits {
		expected, shape, residual := d.bits[k].expected(), shapes[d.bits[k].context], d.at(d.residual, k)
		for i, sample := range d.at(samples, k) {
			residual[i] = sample - dsp.Mul(shape[i], expected)
		}
	}
}

// estimateColour whitens the samples by the colour of their noise.
func (d *Demodulator) estimateColour() {
	d.subtract(&d.model.received, d.received)
	for k := range d.bits {
		residual, scale := d.at(d.residual, k), dsp.Sqrt(d.bits[k].weight)
		for i := range residual {
			residual[i] = dsp.Scale(residual[i], scale)
		}
	}
	var whitener [noiseOrder]complex64
	fit.Predictor(whitener[:], d.residual)
	fit.Whiten(d.white, d.received, whitener[:])
}

// estimateNoisePower weights each bit by the noise around it. A mean of magnitudes
// is less upset by a click than one of squares.
func (d *Demodulator) estimateNoisePower() {
	const meanSquared = 0.88 // the square of that mean, as a share of the power
	d.subtract(&d.model.white, d.white)
	for k := range d.bits {
		d.means[k] = fit.Real(dsp.Sqrt(fit.Energy(d.at(d.residual, k)) / float32(d.perBit)))
	}
	fit.Smooth(d.means, noiseReach)
	for k := range d.bits {
		d.bits[k].weight = meanSquared / (dsp.Power(d.means[k].Value()) + fit.Tiny)
	}
}
