package afsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// guessMemory trusts the phase over about two bits, which even tones that are
// a tenth of the bit rate out can bear.
const guessMemory = 0.6

const (
	// A sideband receiver may be this far off tune.
	mostMistuningHz = 50
	// mistuningStepHz leaves at most 15° a bit at 300 Bd.
	mistuningStepHz = 25
)

// The ways to guess.
const (
	idealSender = iota
	colouredAudio
	markAlone
	spaceAlone
)

// Guess reads the loaded bits knowing nothing of the sender, in the numbered
// way. It reports false when the ways are used up.
func (d *Demodulator) Guess(way int) (trellis.Reading, bool) {
	var taps [noiseOrder]complex64
	if way == colouredAudio {
		// Levelling the whole spectrum undoes tilt and notches a whistle.
		fit.Predictor(taps[:noiseOrder-1], d.heard)
	}
	d.assumeFlatPath(taps[:])

	switch way {
	case idealSender, colouredAudio:
		d.tuneIn()
	case markAlone:
		d.sliceTone(1)
	case spaceAlone:
		d.sliceTone(0)
	default:
		return trellis.Reading{}, false
	}
	return d.reading, true
}

// tuneIn reads with ideal tones, at the tuning that fits best.
func (d *Demodulator) tuneIn() {
	var bestHz float64
	bestScore := float32(math.Inf(-1))
	for offsetHz := -d.searchHz; offsetHz <= d.searchHz; offsetHz += mistuningStepHz {
		d.assumeIdealSender(offsetHz)
		if score := d.detect(guessMemory, 0); score > bestScore {
			bestHz, bestScore = offsetHz, score
		}
	}
	if bestHz != d.searchHz { // else that was the last reading made
		d.assumeIdealSender(bestHz)
		d.detect(guessMemory, 0)
	}
	d.offsetHz = bestHz
}

// sliceTone reads by whether one tone is on or off. That works when the other
// is lost, far from its place, or mimicked by a harmonic.
func (d *Demodulator) sliceTone(tone int) {
	const thresholdReach = 64 // bits
	d.assumeIdealSender(d.offsetHz)
	strength := func(k int) float32 { return dsp.Abs(correlate(d.at(d.white, k), d.sender.white[tone<<1])) }
	for k := range d.bits {
		d.means[k] = fit.Real(strength(k))
	}
	fit.Smooth(d.means, thresholdReach)
	d.reading = d.trellis.Blank()
	for k := range d.bits {
		d.reading.Levels[k] = byte(tone)
		if strength(k) < real(d.means[k].Value()) {
			d.reading.Levels[k] ^= 1
		}
	}
}

// assumeIdealSender expects pure tones of equal strength.
func (d *Demodulator) assumeIdealSender(offsetHz float64) {
	for tone, hz := range [2]float64{d.settings.SpaceHz, d.settings.MarkHz} {
		d.sender.advance[tone] = (hz + offsetHz - d.centreHz) / d.settings.Baud
		for i := range d.perBit {
			sample := complex64(dsp.Phasor(d.sender.advance[tone] * (float64(i) + 0.5) / float64(d.perBit)))
			for context, shape := range &d.sender.white {
				if toneOf(context) == tone {
					shape[i] = sample
				}
			}
		}
	}
}

// assumeFlatPath whitens the samples by taps, and forgets all about the path
// and the noise but the loudness.
func (d *Demodulator) assumeFlatPath(taps []complex64) {
	const (
		loudnessReach = 8 // bits
		assumedSNR    = 2 // about the least that can be copied
	)
	fit.Whiten(d.white, d.heard, taps)
	for k := range d.bits {
		d.means[k] = fit.Real(energy(d.at(d.white, k)) / float32(d.perBit))
	}
	fit.Smooth(d.means, loudnessReach)
	for k := range d.bits {
		power := real(d.means[k].Value()) + fit.Tiny
		gain := complex(fit.Sqrt(power), 0)
		d.bits[k] = bit{gain: [2]complex64{gain, gain}, weight: assumedSNR / power}
	}
}
