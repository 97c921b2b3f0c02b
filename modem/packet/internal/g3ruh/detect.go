package g3ruh

import "markspace/modem/packet/internal/trellis"

const (
	// pulseBits is how many levels show in one sample: the next, its own and
	// four before.
	pulseBits = 6
	ownShare  = 1
	// noiseOrder is how many earlier samples help to predict the noise.
	noiseOrder = 4
)

// A pulse holds each level's share in a sample, the newest first.
type pulse [pulseBits]float32

// samples lists what each run of levels would give, the newest in the lowest bit.
func (p *pulse) samples() (samples [1 << pulseBits]float32) {
	for levels := range samples {
		for i, share := range p {
			samples[levels] += share * float32(levels>>i&1*2-1)
		}
	}
	return samples
}

// survivors are the best paths into each state. Each remembers the noise that
// there must have been if it is right, and predicts the next noise from that.
// This is noise-predictive maximum-likelihood detection, as in disk drives
// (Coker, Eleftheriou, Galbraith and Hirt, 1998).
type survivors struct {
	score     [trellis.States]float32
	levels    [trellis.States]uint8
	noise     [trellis.States][noiseOrder]float32 // the newest first
	predicted [trellis.States]float32
}

// detect finds the likeliest levels. It is the equalizer too, as it expects
// every smear of the pulse.
func (d *Demodulator) detect() {
	expected, taps := d.pulse.samples(), d.predictor
	old, next := &survivors{}, &survivors{}
	for k := range d.bits {
		bit, step := d.bits[k], &d.trellis.Steps[k]
		sample := bit.sample - bit.offset
		base := old.score[0] // keeps the scores small
		for state := range trellis.States {
			// Both ways in are worked out, and one is picked without a branch.
			var levels [2]uint8
			var noises, scores [2]float32
			low, high := trellis.Before(state)
			extend := func(way, before int) {
				levels[way] = old.levels[before]<<1 | uint8(state&1)
				noises[way] = sample - bit.gain*expected[levels[way]%(1<<pulseBits)]
				miss := noises[way] - old.predicted[before]
				scores[way] = old.score[before] - bit.weight*miss*miss
			}
			extend(0, low)
			extend(1, high)
			step[state] = scores[1] - scores[0]

			winner := step.Winner(state)
			way := winner / (trellis.States / 2) & 1
			noise := noises[way]
			past := &old.noise[winner]
			next.score[state], next.levels[state] = scores[way]-base, levels[way]
			next.noise[state] = [noiseOrder]float32{noise, past[0], past[1], past[2]}
			next.predicted[state] = taps[0]*noise + taps[1]*past[0] + taps[2]*past[1] + taps[3]*past[2]
		}
		old, next = next, old
	}
	d.sequence = d.trellis.Traceback(&old.score)
}
