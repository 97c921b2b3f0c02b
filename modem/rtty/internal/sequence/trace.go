package sequence

import (
	"math"

	"markspace/internal/dsp"
)

// A tracer shows the matched filters' output, one point for each sample on the
// baseband. It runs behind the audio, as a bit is only known to be one in hindsight.
type tracer struct {
	point func(level float32, decided bool)
	rate  float64 // Hz
	count int64   // points shown or skipped
}

// Trace implements [modem.Tracer].
func (r *Receiver) Trace(point func(level float32, decided bool)) (rateHz float64) {
	r.tracer = tracer{point: point, rate: r.baseband.rate, count: int64(max(0, r.baseband.now()) * r.baseband.rate)}
	return r.baseband.rate
}

// show goes on up to a time. Bits are marked only if the reading was printed.
func (t *tracer) show(r *reading, until float64, printed bool) {
	g := &r.grid
	for ; t.point != nil && g.steps > 0 && float64(t.count)/t.rate < until; t.count++ {
		at := (float64(t.count)/t.rate - g.origin) / g.step
		centre := clamp(int(math.Round(at)), 0, g.steps)
		from, to := max(0, centre-halfBit), centre+halfBit
		marks, spaces := dsp.Abs(g.match(mark, from, to).gain()), dsp.Abs(g.match(space, from, to).gain())
		level := (marks - spaces) / (marks + spaces + tinyWeight)
		t.point(level, printed && r.takesBit(at, at+1/(t.rate*g.step)))
	}
}

// takesBit reports whether the middle of a bit lies between two steps.
func (r *reading) takesBit(from, to float64) bool {
	for _, c := range r.path.chars {
		first := float64(c.start + halfBit)
		index := max(0, math.Ceil((from-first)/stepsPerBit))
		if index <= float64(r.stopIndex) && first+index*stepsPerBit < to {
			return true
		}
	}
	return false
}
