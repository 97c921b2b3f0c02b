package packet

import (
	"bytes"

	"markspace/internal/dsp/fsk"
	"markspace/modem"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/framing"
)

// A filterReceiver is the classic chain for AFSK: a filter for each tone, a
// phase-locked loop, and a deframer. It decides each bit once.
type filterReceiver struct {
	settings modem.Settings
	rate     float64
	now      int64 // samples

	demodulator *fsk.Demodulator
	loop        fsk.Clock
	deframer    *framing.Deframer
	meter       meter
	codedUntil  int // the level by which a coded frame will have come
	trace       func(level float32, decided bool)

	// These only serve to detect the carrier.
	clock   *clock.Clock
	carrier carrierDetector
}

func newFilterReceiver(s modem.Settings, rate float64) *filterReceiver {
	return &filterReceiver{
		settings:    s,
		rate:        rate,
		demodulator: fsk.NewDemodulator(s.MarkHz, s.SpaceHz, s.Baud, rate),
		loop:        fsk.NewClock(s.Baud, rate),
		deframer:    framing.NewDeframer(formatOf(s)),
		clock:       clock.New(clock.ForTones, rate/s.Baud, 0),
	}
}

func (r *filterReceiver) Receive(samples []float32, out modem.Sink) {
	for _, sample := range samples {
		r.now++
		level := r.demodulator.Next(sample)
		r.meter.add(r.demodulator.Powers())
		mean, ended := r.loop.Next(level)
		if ended {
			r.decide(mean, out)
		}
		if r.clock.Add([]float32{float32(level)}) {
			r.carrier.update(r.clock, r.meter.recent.stuck())
		}
		if r.trace != nil {
			r.trace(traceLevel(float32(level), r.meter.usualLevel), ended)
		}
	}
}

func (r *filterReceiver) decide(mean float64, out modem.Sink) {
	var level byte
	if mean > 0 {
		level = 1
	}
	r.meter.endBit(level, mean)
	event := r.deframer.Push(level)
	r.carrier.notice(event)
	for _, found := range r.deframer.Frames() {
		if r.carrier.admits(found) {
			quality, since := r.meter.quality(r.settings), float64(r.deframer.Count()-found.End)/r.settings.Baud
			out.Frame(modem.Frame{
				Time: float64(r.now)/r.rate - since, Mode: r.settings.Mode, Data: bytes.Clone(found.Data),
				Framing: found.Framing, Corrected: found.Corrected,
				Level: min(quality.Level, 0), Tilt: quality.Tilt, SNR: quality.SNR,
			})
		}
	}

	// The meter starts afresh where a frame may begin.
	if event&framing.Announced != 0 {
		_, r.codedUntil = r.deframer.Announcement()
	}
	if event&(framing.Found|framing.Announced) != 0 || event&framing.Flag != 0 && r.deframer.Count() > r.codedUntil {
		r.meter.tones = [2]moments{}
	}
}

// Flush plays enough silence to bring out the last frame.
func (r *filterReceiver) Flush(out modem.Sink) {
	trace := r.trace
	r.trace = nil
	bits := max(0, r.codedUntil-r.deframer.Count()) + 2*framing.TrailerBits
	r.Receive(make([]float32, int(float64(bits)*r.rate/r.settings.Baud)), out)
	r.trace = trace
}

func (r *filterReceiver) Status() modem.Status { return modem.Status{Carrier: r.carrier.on} }

func (r *filterReceiver) Trace(point func(level float32, decided bool)) (rateHz float64) {
	r.trace = point
	return r.rate
}
