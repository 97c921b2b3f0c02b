package iq

import "markspace/internal/dsp"

const (
	// dcSpanSeconds is each measurement's length: short beside a frame.
	dcSpanSeconds = 0.01
	// dcSettleSeconds follows a dongle that warms up. With 2 s, weak frames at the very
	// middle dragged the offset along, and a fifth fewer were copied at -2 dB.
	dcSettleSeconds = 20
)

// A dcBlocker takes out the constant that a receiver's mixer and converter add,
// which shows as a spike in the middle of the band.
//
// A plain running mean would be dragged away by a strong station near the middle,
// and be a false carrier for seconds after. So this is a Kalman filter, which trusts
// each span's mean by how quiet the span was.
type dcBlocker struct {
	span int // samples

	count int
	sum   complex64 // of what is left in this span
	power float32   // likewise

	offset   complex64
	variance float32 // of the offset's error
	carrier  carrierTest
}

func newDCBlocker(rate float64) *dcBlocker {
	const unknown = 1e15 // beyond the square of any sample
	return &dcBlocker{span: int(rate * dcSpanSeconds), variance: unknown}
}

func (b *dcBlocker) block(samples []complex64) {
	for i := range samples {
		samples[i] -= b.offset
		b.sum += samples[i]
		b.power += dsp.Power(samples[i])
		if b.count++; b.count == b.span {
			b.update()
		}
	}
}

func (b *dcBlocker) update() {
	const steadyGain, tiny = dcSpanSeconds / dcSettleSeconds, 1e-20
	mean := dsp.Scale(b.sum, 1/float32(b.span))
	noise := max(b.power/float32(b.span)-dsp.Power(mean), tiny)
	b.count, b.sum, b.power = 0, 0, 0

	if b.carrier.isModulated(dsp.Power(b.offset+mean), noise, b.span) {
		b.offset, b.variance = 0, steadyGain*noise // lest the carrier be learnt again
		return
	}
	b.variance += steadyGain * steadyGain * noise
	gain := b.variance / (b.variance + noise)
	b.offset += dsp.Scale(mean, gain)
	b.variance = gain * noise
}

// A carrierTest unmasks a bare carrier at the very middle, which passes for the spike
// until it is modulated. Its power then moves into the sidebands. A station that comes
// up over a spike may cancel some of that by chance, but brings power of its own.
type carrierTest struct {
	constant, rest float32 // powers before any fading

	faded int     // spans in a row
	rise  float32 // of the whole power, summed over them
}

// isModulated takes the power of a span's mean, and that around it.
func (c *carrierTest) isModulated(constant, rest float32, span int) bool {
	const (
		leastLoss  = 0.3 // of a carrier's power; 1200 Bd at a deviation of 1.5 kHz takes 0.4
		fadedSpans = 5   // leave most of a preamble
		smoothing  = 0.1 // for a memory shorter than the pause between frames
		sigmas     = 3
	)
	lost := c.constant - constant
	if lost <= leastLoss*c.constant || lost*lost <= sigmas*sigmas*2*c.constant*rest/float32(span) {
		c.constant -= smoothing * lost
		c.rest += smoothing * (rest - c.rest)
		c.faded, c.rise = 0, 0
		return false
	}
	c.rise += rest - c.rest - lost
	if c.faded++; c.faded < fadedSpans {
		return false
	}
	conserved := max(c.rise, -c.rise)/fadedSpans < lost/2
	*c = carrierTest{constant: constant, rest: rest}
	return conserved
}
