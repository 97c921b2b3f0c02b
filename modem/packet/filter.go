package packet

import (
	"bytes"

	"markspace/internal/dsp"
	"markspace/internal/fsk"
	"markspace/modem"
	"markspace/modem/packet/internal/hdlc"
)

// A filterReceiver is the classic chain: filters, a clock and HDLC.
type filterReceiver struct {
	settings   modem.Settings
	rate       float64
	demodulate func(sample float32) float64
	clock      fsk.Clock
	deframer   hdlc.Deframer
	trace      func(level float32, decided bool)
	samples    int64
}

func newFilterReceiver(s modem.Settings, rate float64) *filterReceiver {
	r := &filterReceiver{settings: s, rate: rate, clock: fsk.NewClock(s.Baud, rate)}
	if s.Mode == modem.G3RUH9600 {
		smoother := fsk.NewSmoother(s.Baud*3/4, rate)
		r.demodulate = func(sample float32) float64 { return smoother.Filter(float64(dsp.Tame(sample))) }
		r.deframer.Reset(true)
	} else {
		r.demodulate = fsk.NewDemodulator(s.MarkHz, s.SpaceHz, s.Baud, rate).Next
	}
	return r
}

func (r *filterReceiver) Receive(samples []float32, out modem.Sink) {
	for _, sample := range samples {
		r.samples++
		level := r.demodulate(sample)
		mean, ended := r.clock.Next(level)
		if r.trace != nil {
			r.trace(float32(level), ended)
		}
		var bit byte
		if mean > 0 {
			bit = 1
		}
		if ended && r.deframer.Push(bit) == hdlc.GoodFrame {
			out.Frame(modem.Frame{Time: float64(r.samples) / r.rate, Mode: r.settings.Mode, Data: bytes.Clone(r.deframer.Frame())})
		}
	}
}

func (r *filterReceiver) Flush(out modem.Sink) {
	r.Receive(make([]float32, int(hdlc.FlagBits*r.rate/r.settings.Baud)), out)
}

func (r *filterReceiver) Status() modem.Status { return modem.Status{} }

func (r *filterReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.rate
}
