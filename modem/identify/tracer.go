package identify

import "markspace/modem"

// fastestTraceRate shows five points of each bit at 9600 Bd.
const fastestTraceRate = 48_000

// A tracer joins the traces of one receiver after another into one that has a
// steady rate and keeps step with the input. Where there was no receiver it is zero.
type tracer struct {
	history *history
	rate    float64 // Hz

	point   func(level float32, decided bool)
	written int64 // points since the start of the input

	source     modem.Tracer
	sourceRate float64 // Hz
	sourceTime float64 // of its latest point, seconds
	decided    bool    // since the last point was written
}

func newTracer(past *history, inputRate int) *tracer {
	return &tracer{history: past, rate: float64(min(inputRate, fastestTraceRate))}
}

// connect starts or stops the trace.
func (t *tracer) connect(point func(level float32, decided bool)) (rateHz float64) {
	t.point, t.written = point, int64(max(0, t.history.now())*t.rate)
	t.attach(t.history.now())
	return t.rate
}

// show traces a receiver whose next audio is that of the given time.
func (t *tracer) show(receiver modem.Receiver, time float64) {
	source, _ := receiver.(modem.Tracer)
	if source == t.source {
		return
	}
	if t.source != nil {
		t.source.Trace(nil)
	}
	t.source = nil
	t.rest(time)
	t.source = source
	t.attach(time)
}

// hide stops tracing a receiver, if it is the one shown.
func (t *tracer) hide(receiver modem.Receiver) {
	if source, _ := receiver.(modem.Tracer); source == t.source {
		t.source = nil
	}
}

func (t *tracer) attach(time float64) {
	switch {
	case t.source != nil && t.point != nil:
		t.sourceRate, t.sourceTime = t.source.Trace(t.relay), time
	case t.source != nil:
		t.source.Trace(nil)
	}
}

func (t *tracer) relay(level float32, decided bool) {
	t.sourceTime += 1 / t.sourceRate
	if late := float64(t.written)/t.rate - t.sourceTime; late < 1/t.sourceRate+1/t.rate {
		t.decided = t.decided || decided
	}
	t.write(level, t.sourceTime)
}

// rest writes zeros up to a time, if no receiver is shown.
func (t *tracer) rest(until float64) {
	if t.source == nil && t.point != nil {
		t.write(0, until)
	}
}

func (t *tracer) write(level float32, until float64) {
	for ; float64(t.written) < until*t.rate; t.written++ {
		t.point(level, t.decided)
		t.decided = false
	}
}
