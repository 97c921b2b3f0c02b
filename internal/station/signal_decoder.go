package station

import (
	"markspace/internal/station/modes"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// A signalDecoder is the decoder of a Listener that copies one signal.
type signalDecoder struct {
	listener *Listener
	receiver modem.Receiver
	timeline *timeline // its out is set from start to finish
}

func (d *signalDecoder) start(out modem.Sink) { d.timeline.out = out }

func (d *signalDecoder) receive(samples []float32) (modem.Status, *skim.View) {
	d.timeline.play(d.receiver, samples)
	return d.receiver.Status(), nil
}

func (d *signalDecoder) pause() { d.timeline.pause(d.receiver) }

func (d *signalDecoder) finish() {
	d.receiver.Flush(d.timeline)
	d.timeline.out = nil
}

func (d *signalDecoder) tune(settings modem.Settings) error {
	l, newReceiver := d.listener, modes.NewReceiver
	if l.isIQ() {
		newReceiver = modes.NewIQReceiver
	}
	receiver, err := newReceiver(settings, l.source.Rate(), func(found modem.Settings) {
		l.setFound(found)
		if settings.WithDefaults().Mode == modem.Auto {
			l.log.Info("found " + modes.Flags(found))
		} else {
			l.log.Warn("the signal is not on the default tones; try " + modes.Flags(found))
		}
	})
	if err != nil {
		return err
	}
	if d.timeline.out != nil {
		d.receiver.Flush(d.timeline)
	}
	d.receiver = receiver
	d.timeline.restart()
	l.setFound(modem.Settings{})
	d.connectScope()
	return nil
}

func (d *signalDecoder) connectScope() {
	scope := d.listener.scope
	var traceRate float64
	if tracer, canTrace := d.receiver.(modem.Tracer); canTrace && scope == nil {
		tracer.Trace(nil)
	} else if canTrace {
		traceRate = tracer.Trace(scope.Trace)
	}
	switch radio, demodulates := d.receiver.(modes.Demodulator); {
	case demodulates && scope == nil:
		radio.Listen(nil)
	case demodulates:
		scope.Retuned(radio.Listen(scope.Audio), traceRate)
	case scope != nil:
		scope.Retuned(d.listener.source.Rate(), traceRate)
	}
}

func (l *Listener) setFound(found modem.Settings) {
	l.reporting.Lock()
	defer l.reporting.Unlock()
	l.reception.Found = found
}
