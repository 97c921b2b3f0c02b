package g3ruh

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// offsetReach, in bits, follows Doppler shift and a drooping coupling
	// capacitor, yet averages the data away.
	offsetReach = 128
	// gainReach, in bits, follows fading.
	gainReach = 128
	// noiseReach, in bits, notices where the signal begins and ends.
	noiseReach = 64
)

// estimate takes the last sequence for true, and fits the pulse, the offset and the
// noise to it. Each step works on what the others leave unexplained.
func (d *Demodulator) estimate() {
	d.signs = fit.Resize(d.signs, len(d.bits)+2*pulseBits)
	clear(d.signs)
	for k, level := range d.sequence.Levels {
		d.signs[pulseBits+k] = 2*float32(level) - 1
	}
	for k := range d.bits {
		d.bits[k].residual = d.bits[k].sample - d.bits[k].offset
	}
	for i, share := range d.pulse {
		if share != 0 {
			d.subtractShare(i, share)
		}
	}
	if d.pulse == (pulse{}) {
		// A rough fit shows where the signal is, and so which bits to trust.
		d.estimatePulse()
		d.estimateGain()
		d.estimateNoisePower()
	}
	d.estimatePulse()
	d.estimateGain()
	d.estimateOffset()
	d.estimateColour()
	d.estimateNoisePower()
}

// signsOf gives, for each bit, the level that has a share in it: +1 or -1, and 0 beyond the sequence.
func (d *Demodulator) signsOf(share int) []float32 {
	return d.signs[pulseBits+ownShare-share:][:len(d.bits)]
}

// subtractShare takes so much of one share of the pulse out of the residuals.
func (d *Demodulator) subtractShare(share int, amount float32) {
	bits := d.bits
	for k, sign := range d.signsOf(share) {
		bits[k].residual -= amount * bits[k].gain * sign
	}
}

// estimatePulse corrects one share after another, the greatest first. Scrambled
// levels are nearly uncorrelated, so that comes close to least squares.
func (d *Demodulator) estimatePulse() {
	var weight float32
	for _, bit := range d.bits {
		weight += bit.weight * bit.gain * bit.gain
	}
	for n := range pulseBits {
		i := (ownShare + n) % pulseBits
		var sum float32
		for k, sign := range d.signsOf(i) {
			bit := &d.bits[k]
			sum += bit.weight * bit.gain * bit.residual * sign
		}
		change := sum / (weight + fit.Tiny)
		d.pulse[i] += change
		d.subtractShare(i, change)
	}
}

// estimateGain follows the strength of the pulse, which is low where there is only noise.
func (d *Demodulator) estimateGain() {
	explained := func(b *bit) float32 { return b.sample - b.offset - b.residual }
	for k := range d.bits {
		bit := &d.bits[k]
		signal := explained(bit)
		d.means[k] = fit.Mean{Sum: complex(signal*bit.residual, 0), Weight: signal * signal}
	}
	fit.Smooth(d.means, gainReach)
	for k := range d.bits {
		bit, change := &d.bits[k], real(d.means[k].Value())
		bit.residual -= change * explained(bit)
		bit.gain *= 1 + change
	}
}

func (d *Demodulator) estimateOffset() {
	for k, bit := range d.bits {
		d.means[k] = fit.Mean{Sum: complex(bit.weight*(bit.residual+bit.offset), 0), Weight: bit.weight}
	}
	fit.Smooth(d.means, offsetReach)
	for k := range d.bits {
		bit, offset := &d.bits[k], real(d.means[k].Value())
		bit.residual -= offset - bit.offset
		bit.offset = offset
	}
}

// estimateColour finds how well noise can be predicted from the noise before it.
// That of an FM receiver rises with frequency, and so can be predicted well.
func (d *Demodulator) estimateColour() {
	for k, bit := range d.bits {
		d.noise[k] = complex(bit.residual*dsp.Sqrt(bit.weight), 0)
	}
	var taps [noiseOrder]complex64
	fit.Predictor(taps[:], d.noise)
	for i, tap := range taps {
		d.predictor[i] = real(tap)
	}
}

// innovation is the part of a bit's residual that the predictor misses.
func (d *Demodulator) innovation(k int) float32 {
	residual := d.bits[k].residual
	for age, tap := range d.predictor[:min(k, noiseOrder)] {
		residual -= tap * d.bits[k-1-age].residual
	}
	return residual
}

// estimateNoisePower weights each bit by the noise around it. A mean of magnitudes
// is less upset by a click than one of squares.
func (d *Demodulator) estimateNoisePower() {
	for k := range d.bits {
		d.means[k] = fit.Real(dsp.Fabs(d.innovation(k)))
	}
	fit.Smooth(d.means, noiseReach)
	for k := range d.bits {
		// For Gaussian noise, twice the variance is π times the squared mean magnitude.
		d.bits[k].weight = 1 / (math.Pi*dsp.Power(d.means[k].Value()) + fit.Tiny)
	}
}
