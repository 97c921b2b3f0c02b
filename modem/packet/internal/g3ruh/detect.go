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
			extend := func(before int) (levels uint8, noise, score float32) {
				levels = old.levels[before]<<1 | uint8(state&1)
				noise = sample - bit.gain*expected[levels%(1<<pulseBits)]
				miss := noise - old.predicted[before]
				return levels, noise, old.score[before] - bit.weight*miss*miss
			}
			low, high := trellis.Before(state)
			_, _, lowScore := extend(low)
			_, _, highScore := extend(high)
			step[state] = highScore - lowScore

			winner := step.Winner(state)
			levels, noise, score := extend(winner)
			past := &old.noise[winner]
			next.score[state], next.levels[state] = score-base, levels
			next.noise[state] = [noiseOrder]float32{noise, past[0], past[1], past[2]}
			next.predicted[state] = taps[0]*noise + taps[1]*past[0] + taps[2]*past[1] + taps[3]*past[2]
		}
		old, next = next, old
	}
	d.sequence = d.trellis.Traceback(&old.score)
}
