package afsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// noiseOrder is how many earlier samples help to foresee the noise: enough
	// for a slope and a whistle, and too few to smear a bit beyond the next.
	noiseOrder = 3
	// noiseReach, in bits, notices where the signal begins and ends.
	noiseReach = 24
	// learningMemory is the longest that is safe while the reading has errors,
	// each of which shifts the phase of all that follows.
	learningMemory = 0.85
	// searchMemory is short enough to find tones that are a quarter of the bit
	// rate away.
	searchMemory = 0.4
)

// learn takes the last reading for true, and fits the sender, the path and the
// noise to it. After a mere guess the tones may still be far out.
func (d *Demodulator) learn(r round, afterGuess bool) {
	for k := range d.bits {
		bit := &d.bits[k]
		bit.context = contextAt(d.reading.Levels, k)
		match := correlate(d.at(d.white, k), d.sender.white[bit.context])
		bit.match = dsp.Scale(dsp.MulConj(match, bit.gain[toneOf(bit.context)]), bit.weight)
	}
	if afterGuess {
		d.learnTones(searchMemory)
	}
	memory := min(r.memory, learningMemory)
	d.learnTones(memory)
	d.learnPhases(memory)
	d.learnGains(r.reach)
	d.learnShapes(&d.sender.heard, d.heard)
	d.learnColour()
	d.learnShapes(&d.sender.white, d.white)
	d.learnNoisePower()
}

// learnTones moves both tones together, and then apart, to where the matches
// add up best. Each move goes to the top of a parabola through three trials.
func (d *Demodulator) learnTones(memory float32) {
	trial := float64(1-memory) / 12 // turns; well inside the peak
	for _, way := range [][2]float64{{1, 1}, {-1, 1}} {
		moved := func(turns float64) [2]float64 {
			return [2]float64{d.sender.advance[0] + way[0]*turns, d.sender.advance[1] + way[1]*turns}
		}
		below, here, above := d.coherence(moved(-trial), memory), d.coherence(moved(0), memory), d.coherence(moved(trial), memory)
		slope, bend := (above-below)/2, 2*here-above-below
		d.sender.advance = moved(trial * float64(slope/max(bend, fit.Abs(slope)/2, fit.Tiny)))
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

// learnPhases finds the phase at each bit from the bits before and after it.
// Its own match is left out, lest noise pass for signal.
func (d *Demodulator) learnPhases(memory float32) {
	rotation := rotations(d.sender.advance, memory)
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

// learnGains follows each tone's strength and phase. That takes in tilt,
// selective fading and small errors of timing.
func (d *Demodulator) learnGains(reach float32) {
	for tone := range 2 {
		clear(d.means)
		for k := range d.bits {
			if bit := &d.bits[k]; toneOf(bit.context) == tone {
				shape := d.sender.white[bit.context]
				match := dsp.MulConj(correlate(d.at(d.white, k), shape), bit.phase)
				d.means[k] = fit.Mean{Sum: dsp.Scale(match, bit.weight), Weight: energy(shape) * bit.weight}
			}
		}
		fit.Smooth(d.means, reach)
		for k := range d.bits {
			d.bits[k].gain[tone] = d.means[k].Value()
		}
	}
}

// learnShapes averages the samples of all bits that share a context, with their
// phases and gains taken out.
func (d *Demodulator) learnShapes(shapes *shapes, samples []complex64) {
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

// subtract leaves in the residue what the shapes do not explain of samples.
func (d *Demodulator) subtract(shapes *shapes, samples []complex64) {
	for k := range d.bits {
		expected, shape, residue := d.bits[k].expected(), shapes[d.bits[k].context], d.at(d.residue, k)
		for i, sample := range d.at(samples, k) {
			residue[i] = sample - dsp.Mul(shape[i], expected)
		}
	}
}

// learnColour whitens the samples by the colour of their noise.
func (d *Demodulator) learnColour() {
	d.subtract(&d.sender.heard, d.heard)
	for k := range d.bits {
		residue, scale := d.at(d.residue, k), fit.Sqrt(d.bits[k].weight)
		for i := range residue {
			residue[i] = dsp.Scale(residue[i], scale)
		}
	}
	var taps [noiseOrder]complex64
	fit.Predictor(taps[:], d.residue)
	fit.Whiten(d.white, d.heard, taps[:])
}

// learnNoisePower weights each bit by the noise around it. A mean of magnitudes
// is less upset by a click than one of squares.
func (d *Demodulator) learnNoisePower() {
	const meanSquared = 0.88 // the square of that mean, as a share of the power
	d.subtract(&d.sender.white, d.white)
	for k := range d.bits {
		d.means[k] = fit.Real(fit.Sqrt(energy(d.at(d.residue, k)) / float32(d.perBit)))
	}
	fit.Smooth(d.means, noiseReach)
	for k := range d.bits {
		d.bits[k].weight = meanSquared / (dsp.Power(d.means[k].Value()) + fit.Tiny)
	}
}
