// Package tanlock is a time-delay tanlock loop in fixed-point arithmetic,
// after Benjamin Bales, "Low Power RTTY and PSK31 Decoder for Ham Radio
// Applications" (2011).
//
// The loop samples the signal once a cycle, at what it takes for a peak, and
// also a quarter of a cycle earlier. The arctangent of that pair says by how
// much the peak was missed, whatever the signal's strength, and the next sampling
// is moved by as much. A tone off the centre needs the same correction every
// cycle, which demodulates FSK. A phase reversal needs half a turn in all,
// which demodulates PSK.
package tanlock

import "math"

// samplesPerCycle is the loop's sample rate over its centre frequency. At six,
// straight lines between the samples follow the wave closely enough.
const samplesPerCycle = 6

// memory is how many samples reach back a quarter of a cycle from any sampling.
const memory = 4

// A loop locks to a tone near one sixth of its sample rate.
type loop struct {
	recent  [memory]Fixed // a ring
	count   uint8         // of samples, and so the place of the newest
	untilAt Fixed         // samples from the newest one to the next sampling
	level   Fixed         // the amplitude at the last sampling
}

// next takes one sample and returns the phase error, or zero between samplings.
// The error is positive when the signal is ahead.
func (l *loop) next(sample Fixed) Fixed {
	l.count++
	l.recent[l.count%memory] = sample
	if l.untilAt -= One; l.untilAt > 0 {
		return 0
	}
	return l.detectPhase()
}

func (l *loop) detectPhase() Fixed {
	const quarterCycle = samplesPerCycle * One / 4
	cosine, sine := l.ago(-l.untilAt), l.ago(quarterCycle-l.untilAt)
	phaseError := atan2(sine, cosine)
	// The whole error is corrected at once: the gain at which a first-order
	// loop settles fastest.
	l.untilAt += samplesPerCycle * (One - phaseError)
	// The longer side plus half of the shorter is within 12 % of the hypotenuse.
	l.level = max(cosine.Abs(), sine.Abs()) + min(cosine.Abs(), sine.Abs())/2
	return phaseError
}

// ago reads the signal between its samples, which stands in for a converter
// whose clock the loop could steer.
func (l *loop) ago(samples Fixed) Fixed {
	later := l.count - uint8(samples>>fractionBits)
	return between(l.recent[later%memory], l.recent[(later-1)%memory], samples&(One-1))
}

// A resonator is the two-pole filter in front of the loop, which would
// otherwise be thrown by noise far from its centre. Its gain there is one.
type resonator struct {
	gain, feedback1, feedback2 Fixed
	in1, in2, out1, out2       Fixed
}

// newResonator makes a resonator whose width is the given share of its centre frequency.
func newResonator(widthShare float64) resonator {
	const radiansPerSample = 2 * math.Pi / samplesPerCycle
	damping := math.Tan(radiansPerSample * widthShare / 2)
	return resonator{
		gain:      FromFloat(damping / (1 + damping)),
		feedback1: FromFloat(2 * math.Cos(radiansPerSample) / (1 + damping)),
		feedback2: FromFloat((damping - 1) / (1 + damping)),
	}
}

func (r *resonator) filter(in Fixed) Fixed {
	out := r.gain.Mul(in-r.in2) + r.feedback1.Mul(r.out1) + r.feedback2.Mul(r.out2)
	r.in1, r.in2, r.out1, r.out2 = in, r.in1, out, r.out1
	return out
}

// A LowPass smooths the loop's output with two equal real poles, which cannot ring.
type LowPass struct{ share, first, second Fixed }

// NewLowPass makes a LowPass with its poles at poleHz, for rate samples a second.
func NewLowPass(poleHz, rate float64) LowPass {
	return LowPass{share: FromFloat(1 - math.Exp(-2*math.Pi*poleHz/rate))}
}

// Filter takes one sample and returns one.
func (f *LowPass) Filter(in Fixed) Fixed {
	f.first = between(f.first, in, f.share)
	f.second = between(f.second, f.first, f.share)
	return f.second
}
