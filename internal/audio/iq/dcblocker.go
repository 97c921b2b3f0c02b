package iq

import "markspace/internal/dsp"

const (
	// dcSpanSeconds is each measurement's length: short beside a frame.
	dcSpanSeconds = 0.01
	// dcSettleSeconds makes the notch a sixth of a hertz wide, and still follows a
	// dongle that warms up or changes its gain.
	dcSettleSeconds = 2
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

	b.variance += steadyGain * steadyGain * noise
	gain := b.variance / (b.variance + noise)
	b.offset += dsp.Scale(mean, gain)
	b.variance = gain * noise
	b.count, b.sum, b.power = 0, 0, 0
}
