package afsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// blindMemory trusts the phase over about two bits, which even tones that are
// a tenth of the bit rate out can bear.
const blindMemory = 0.6

const (
	// A sideband receiver may be this far off tune.
	mostMistuningHz = 50
	// mistuningStepHz leaves at most 15° a bit at 300 Bd.
	mistuningStepHz = 25
)

// The hypotheses about a sender.
const (
	idealSender = iota
	colouredAudio
	markAlone
	spaceAlone
)

// DetectBlind decides the loaded bits knowing nothing of the sender, under the
// numbered hypothesis. It reports false when those are used up.
func (d *Demodulator) DetectBlind(hypothesis int) (trellis.Sequence, bool) {
	var whitener [noiseOrder]complex64
	if hypothesis == colouredAudio {
		// Levelling the whole spectrum undoes tilt and notches a whistle.
		fit.Predictor(whitener[:noiseOrder-1], d.received)
	}
	d.assumeFlatPath(whitener[:])

	switch hypothesis {
	case idealSender, colouredAudio:
		d.searchOffset()
	case markAlone:
		d.sliceTone(1)
	case spaceAlone:
		d.sliceTone(0)
	default:
		return trellis.Sequence{}, false
	}
	return d.sequence, true
}

// searchOffset reads with ideal tones, at the tuning that fits best.
func (d *Demodulator) searchOffset() {
	var bestHz float64
	bestScore := float32(math.Inf(-1))
	for offsetHz := -d.searchHz; offsetHz <= d.searchHz; offsetHz += mistuningStepHz {
		d.assumeIdealSender(offsetHz)
		if score := d.detect(blindMemory, 0); score > bestScore {
			bestHz, bestScore = offsetHz, score
		}
	}
	if bestHz != d.searchHz { // else that was the last sequence made
		d.assumeIdealSender(bestHz)
		d.detect(blindMemory, 0)
	}
	d.offsetHz = bestHz
}

// sliceTone reads by whether one tone is on or off. That works when the other
// is lost, far from its place, or mimicked by a harmonic.
func (d *Demodulator) sliceTone(tone int) {
	const thresholdReach = 64 // bits, enough to hold both tones many times
	d.assumeIdealSender(d.offsetHz)
	strength := func(k int) float32 { return dsp.Abs(correlate(d.at(d.white, k), d.model.white[tone<<1])) }
	for k := range d.bits {
		d.means[k] = fit.Real(strength(k))
	}
	fit.Smooth(d.means, thresholdReach)
	d.sequence = d.trellis.Blank()
	for k := range d.bits {
		d.sequence.Levels[k] = byte(tone)
		if strength(k) < real(d.means[k].Value()) {
			d.sequence.Levels[k] ^= 1
		}
	}
}

// assumeIdealSender expects pure tones of equal strength.
func (d *Demodulator) assumeIdealSender(offsetHz float64) {
	for tone, hz := range [2]float64{d.settings.SpaceHz, d.settings.MarkHz} {
		d.model.advance[tone] = (hz + offsetHz - d.centreHz) / d.settings.Baud
		for i := range d.perBit {
			sample := complex64(dsp.Phasor(d.model.advance[tone] * (float64(i) + 0.5) / float64(d.perBit)))
			for context, shape := range &d.model.white {
				if toneOf(context) == tone {
					shape[i] = sample
				}
			}
		}
	}
}

// assumeFlatPath whitens the samples by a filter, and forgets all about the path
// and the noise but the loudness.
func (d *Demodulator) assumeFlatPath(whitener []complex64) {
	const (
		loudnessReach = 8 // bits: a flag, to follow the start of a transmission
		assumedSNR    = 2 // about the least that can be copied
	)
	fit.Whiten(d.white, d.received, whitener)
	for k := range d.bits {
		d.means[k] = fit.Real(fit.Energy(d.at(d.white, k)) / float32(d.perBit))
	}
	fit.Smooth(d.means, loudnessReach)
	for k := range d.bits {
		power := real(d.means[k].Value()) + fit.Tiny
		gain := complex(dsp.Sqrt(power), 0)
		d.bits[k] = bit{gain: [2]complex64{gain, gain}, weight: assumedSNR / power}
	}
}
