package afsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// On HF a signal comes by several paths, up to 2 ms apart, which is more than half a bit at
// 300 Bd. As they fade, the tones come and go by turns, and the bits seem to move. The values
// come from sweeps over the CCIR paths, and none is critical.
const (
	tapSpacingBits = 0.55
	fadingPerBit   = 0.001 // the variance of a gain's change, as a share of the signal's power
	jitterPerBit   = 0.005 // and that of the sender's phase, in square radians
	modelError     = 0.02  // the share of the signal's power that three taps do not explain
	loudnessBits   = 200   // each way: longer than a fade

	// A path is given up once its log-likelihood is so far behind the best, as most soon are.
	beam = 14
	dead = -1e30

	// strongSNR is 12 dB in a bit. A steady signal is copied 5 dB below it.
	strongSNR = 16
	// strongShare of a burst is that strong, although the rest has faded or is not the signal.
	strongShare = 0.05
)

// MayHaveFaded reports whether the last sequence was of a signal so strong that it would have
// been copied, had it been steady. It keeps what DetectMultipath needs to know of that signal.
func (d *Demodulator) MayHaveFaded() bool {
	d.estimate(rounds[0], false)
	d.subtract(&d.model.received, d.received)
	var strong, logRatios float64
	for k := range d.bits {
		bit := &d.bits[k]
		if bit.weight*dsp.Power(bit.expected())*fit.Energy(d.model.white[bit.context]) > strongSNR {
			strong++
		}
		logRatios += math.Log(float64((fit.Energy(d.at(d.residual, k)) + fit.Tiny) / (fit.Energy(d.at(d.received, k)) + fit.Tiny)))
	}
	// About half of what a steady path left unexplained is truly noise.
	d.noiseShare = modelError + float32(math.Exp(logRatios/float64(len(d.bits))))/2
	return strong > strongShare*float64(len(d.bits))
}

// DetectMultipath decides the loaded bits by a Viterbi search in which each path follows the
// channel with a Kalman filter of its own (Iltis, "A Bayesian Maximum-Likelihood Sequence
// Estimation Algorithm for A Priori Unknown Channels and Symbol Timing", 1992).
func (d *Demodulator) DetectMultipath() trellis.Sequence {
	d.assumeFlatPath(nil) // for Measure
	d.delayShapes()
	for k := range d.bits {
		d.means[k] = fit.Real(fit.Energy(d.at(d.received, k)) / float32(d.perBit))
	}
	fit.Smooth(d.means, loudnessBits)

	rotation := rotations(d.model.advance, 1)
	old, next := new([trellis.States]multipathSurvivor), new([trellis.States]multipathSurvivor)
	for state := range old {
		old[state].channel.predict(1, 0, real(d.means[0].Value()))
	}
	var best float32
	for k := range d.bits {
		power := real(d.means[k].Value()) + fit.Tiny
		samples, step, base := d.at(d.received, k), &d.trellis.Steps[k], best
		best = dead
		for state := range next {
			context, kept := state%contexts, &next[state]
			low, high := trellis.Before(state)
			var rival multipathSurvivor
			kept.extend(&old[low], base, samples, d.model.delayed[context], d.noiseShare*power)
			rival.extend(&old[high], base, samples, d.model.delayed[context], d.noiseShare*power)
			if step[state] = rival.score - kept.score; step.Winner(state) == high {
				*kept = rival
			}
			if kept.score > dead {
				kept.channel.predict(rotation[toneOf(context)], jitterPerBit, fadingPerBit*power)
				best = max(best, kept.score)
			}
		}
		old, next = next, old
	}

	var scores [trellis.States]float32
	for state := range scores {
		scores[state] = old[state].score
	}
	d.sequence = d.trellis.Traceback(&scores)
	d.sequence.Stage = trellis.Final
	return d.sequence
}

// A multipathSurvivor is the best path into a state, and the channel that it implies.
type multipathSurvivor struct {
	score   float32 // log-likelihood
	channel channelEstimate
}

// extend makes a path from an older one and the samples of the next bit. Scores are counted
// from that of the best older path.
func (s *multipathSurvivor) extend(old *multipathSurvivor, best float32, samples []complex64, signal []taps, noise float32) {
	if old.score < best-beam {
		s.score = dead
		return
	}
	s.score, s.channel = old.score-best, old.channel
	spread := float32(1)
	for i, sample := range samples {
		miss, variance := s.channel.update(sample, &signal[i], noise)
		s.score, spread = s.score-miss/variance, spread*variance/noise
	}
	s.score -= float32(math.Log(float64(spread)))
}

// delayShapes works out each sample of a bit, in each context, as an ideal sender with the
// estimated tones would make it at each delay.
func (d *Demodulator) delayShapes() {
	advance := d.model.advance
	for context, shape := range &d.model.delayed {
		for i := range shape {
			for tap := range pathTaps {
				at := (float64(i)+0.5)/float64(d.perBit) + tapSpacingBits*float64(tap-pathTaps/2) // bits
				turns := advance[context>>2]*min(at, 0) + advance[toneOf(context)]*max(0, min(at, 1)) + advance[context&1]*max(0, at-1)
				shape[i][tap] = complex64(dsp.Phasor(turns))
			}
			d.model.white[context][i] = shape[i][pathTaps/2]
		}
	}
}
