package modes

import (
	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
	"markspace/modem"
)

// A Demodulator is a receiver that makes its own audio.
type Demodulator interface {
	// Listen makes Receive pass that audio to hear from now on, and returns its
	// rate in Hz. A nil function stops that and its cost.
	Listen(hear func(audio []float32)) (rate int)
}

// NewIQReceiver is NewReceiver for the baseband of a radio channel, whose samples
// are I and Q in turn. The receiver is a Demodulator of FM or of the upper
// sideband, as the mode is sent. Mode auto listens to both, and shows the sideband.
func NewIQReceiver(settings modem.Settings, rate int, found func(modem.Settings)) (modem.Receiver, error) {
	row := Of(settings.Mode)
	if row.receiveFM != nil {
		receiver, err := row.receiveFM(settings, rate)
		return &fmRadio{IQReceiver: receiver, monitor: iq.NewFM(rate)}, usage.Wrong(err)
	}
	if row.Mode == modem.Auto {
		return newAutoRadio(settings, rate, found)
	}
	return newSidebandRadio(settings, rate, found)
}

// trace is that of a receiver which may have none.
func trace(receiver any, point func(level float32, decided bool)) (rateHz float64) {
	if tracer, canTrace := receiver.(modem.Tracer); canTrace {
		return tracer.Trace(point)
	}
	return 0
}

type fmRadio struct {
	modem.IQReceiver
	monitor  *iq.FM
	hear     func([]float32)
	baseband []complex64
}

func (r *fmRadio) Receive(samples []float32, out modem.Sink) {
	r.baseband = iq.AppendComplex(r.baseband[:0], samples)
	if r.hear != nil {
		r.hear(r.monitor.Demodulate(r.baseband))
	}
	r.ReceiveIQ(r.baseband, out)
}

func (r *fmRadio) Listen(hear func([]float32)) int {
	r.hear = hear
	return r.monitor.Rate()
}

func (r *fmRadio) Trace(point func(float32, bool)) float64 { return trace(r.IQReceiver, point) }

type sidebandRadio struct {
	modem.Receiver
	sideband *iq.Sideband
	hear     func([]float32)
	baseband []complex64
}

func newSidebandRadio(settings modem.Settings, rate int, found func(modem.Settings)) (r *sidebandRadio, err error) {
	r = &sidebandRadio{sideband: iq.NewSideband(rate)}
	r.Receiver, err = NewReceiver(settings, r.sideband.Rate(), found)
	return r, err
}

func (r *sidebandRadio) Receive(samples []float32, out modem.Sink) {
	r.baseband = iq.AppendComplex(r.baseband[:0], samples)
	audio := r.sideband.Demodulate(r.baseband)
	if r.hear != nil {
		r.hear(audio)
	}
	r.Receiver.Receive(audio, out)
}

func (r *sidebandRadio) Listen(hear func([]float32)) int {
	r.hear = hear
	return r.sideband.Rate()
}

func (r *sidebandRadio) Trace(point func(float32, bool)) float64 { return trace(r.Receiver, point) }

// An autoRadio searches the sideband, with a receiver of each FM mode beside it.
type autoRadio struct {
	*sidebandRadio
	fm    []modem.IQReceiver
	found func(modem.Settings)
	given modem.Settings

	latest modem.Mode // of the last signal that was found
	out    modem.Sink
}

func newAutoRadio(settings modem.Settings, rate int, found func(modem.Settings)) (r *autoRadio, err error) {
	r = &autoRadio{found: found, given: settings}
	for _, row := range Table {
		if settings.Mode = row.Mode; row.receiveFM == nil {
			continue
		}
		if receiver, err := row.receiveFM(settings, rate); err == nil { // else the I/Q is too narrow, or the settings rule it out
			r.fm = append(r.fm, receiver)
		}
	}
	r.sidebandRadio, err = newSidebandRadio(r.given, rate, func(signal modem.Settings) {
		if Of(signal.Mode).receiveFM == nil {
			r.latest = signal.Mode
			found(signal)
		}
	})
	return r, err
}

func (r *autoRadio) Receive(samples []float32, out modem.Sink) {
	r.out = out
	r.sidebandRadio.Receive(samples, r)
	for _, receiver := range r.fm {
		receiver.ReceiveIQ(r.baseband, r)
	}
}

func (r *autoRadio) Flush(out modem.Sink) {
	r.out = out
	r.sidebandRadio.Flush(r)
	for _, receiver := range r.fm {
		receiver.Flush(r)
	}
}

func (r *autoRadio) Status() modem.Status {
	for _, receiver := range r.fm {
		if status := receiver.Status(); status.Carrier {
			return status
		}
	}
	return r.sidebandRadio.Status()
}

func (r *autoRadio) Char(char modem.Char) { r.out.Char(char) }

// Frame drops what the sideband makes of an FM signal, which would come twice.
func (r *autoRadio) Frame(frame modem.Frame) {
	isFM := frame.DeviationHz != 0
	if !isFM && Of(frame.Mode).receiveFM != nil {
		return
	}
	if isFM && frame.Mode != r.latest {
		signal := r.given
		r.latest, signal.Mode = frame.Mode, frame.Mode
		r.found(signal)
	}
	r.out.Frame(frame)
}
