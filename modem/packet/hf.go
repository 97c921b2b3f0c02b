package packet

import (
	"math"

	"markspace/modem"
	"markspace/modem/packet/internal/qrm"
)

// surveySeconds pass between looks at the carrier detect. The shortest transmission is longer.
const surveySeconds = 0.1

// A tracingReceiver is what every receiver of this package is.
type tracingReceiver interface {
	modem.Receiver
	modem.Tracer
}

// An hfReceiver puts an automatic notch and a noise blanker before another receiver. The notch
// comes first, since a gap in a strong carrier is an impulse itself.
type hfReceiver struct {
	tracingReceiver
	blanker *qrm.Blanker
	notch   *qrm.AutoNotch

	step, missing int // samples between surveys, and until the next
	onTrial       bool
	out           modem.Sink // of the call in progress
}

func newHFReceiver(inner tracingReceiver, s modem.Settings, rate float64) *hfReceiver {
	centreHz, reachHz := s.ToneHz, s.Baud
	if !isBPSK(s.Mode) {
		centreHz, reachHz = (s.MarkHz+s.SpaceHz)/2, math.Abs(s.MarkHz-s.SpaceHz)/2+s.Baud
	}
	step := int(surveySeconds * rate)
	return &hfReceiver{
		tracingReceiver: inner, blanker: qrm.NewBlanker(rate), notch: qrm.NewAutoNotch(centreHz, reachHz, s.Baud, rate),
		step: step, missing: step,
	}
}

// SetOnTrial is for a search among the modes. Until a receiver has made a frame, what it cannot
// copy is probably another mode's signal, and not worth the time to cut out or to read again.
func (r *hfReceiver) SetOnTrial(onTrial bool) {
	r.onTrial = onTrial
	if inner, is := r.tracingReceiver.(*bpskReceiver); is {
		inner.reader.onTrial = onTrial
	}
}

func (r *hfReceiver) Receive(samples []float32, out modem.Sink) {
	for r.out = out; len(samples) > 0; {
		piece := samples[:min(len(samples), r.missing)]
		samples = samples[len(piece):]
		if !r.onTrial {
			piece, r.missing = r.notch.Filter(piece), r.missing-len(piece)
		}
		r.tracingReceiver.Receive(r.blanker.Blank(piece), r)
		if r.missing == 0 {
			r.missing = r.step
			r.notch.Survey(r.Status().Carrier)
		}
	}
}

// Frame takes one from the other receiver.
func (r *hfReceiver) Frame(frame modem.Frame) {
	r.notch.Reassure()
	r.out.Frame(frame)
}

// Char is never called, as packet receivers make none.
func (r *hfReceiver) Char(modem.Char) {}

func (r *hfReceiver) Flush(out modem.Sink) {
	r.tracingReceiver.Receive(r.blanker.Flush(), out)
	r.tracingReceiver.Flush(out)
}
