package bpsk

import (
	"math"
	"math/cmplx"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// traceSymbols are those over which a tracer averages.
const traceSymbols = 32

// A tracer is the plain differential detector, whose output is for the eye alone.
type tracer struct {
	point func(level float32, decided bool)
	clock dsp.Oscillator // at the nominal rate
	share float32        // of each sample in the means

	square complex64 // the mean of the squared products, whose angle shows the mistuning
	line   complex64 // of the clock, in the power
	phase  float32   // of the symbol at the last sample, radians from its middle
}

// Trace is as in [modem.Tracer]. The level is high where the phase has been kept.
func (c *CarrierDetector) Trace(point func(level float32, decided bool)) (rateHz float64) {
	rate := c.converter.Rate()
	c.tracer = tracer{point: point, clock: dsp.NewOscillator(c.baud, rate), share: float32(c.baud / rate / traceSymbols)}
	return rate
}

// next takes a sample, and the one a symbol before it.
func (t *tracer) next(sample, earlier complex64) {
	const highest = 2
	product, clock := dsp.MulConj(sample, earlier), t.clock.Next()
	t.square += dsp.Scale(dsp.Mul(product, product)-t.square, t.share) + fit.Tiny*fit.Tiny
	t.line += dsp.Scale(dsp.Scale(clock, dsp.Power(sample))-t.line, t.share) + fit.Tiny
	level := real(complex128(product) / (cmplx.Sqrt(complex128(t.square)) + fit.Tiny))

	phase := dsp.Angle(dsp.MulConj(clock, t.line))
	t.point(float32(max(-highest, min(level, highest))), t.phase < 0 && phase >= 0 && phase-t.phase < math.Pi)
	t.phase = phase
}
