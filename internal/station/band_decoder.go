package station

import (
	"errors"
	"log/slog"
	"time"

	"markspace/internal/audio"
	"markspace/internal/base/crash"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// drainAfter is how long a pause, once noticed, must go on before a band is given
// silence. It is too much work to hear a whole band again as a timeline does, so a
// mere stall is waited out, and changes nothing.
const drainAfter = 1500 * time.Millisecond

// NewBandListener makes a Listener that copies every signal. It takes its input
// with AttachBand, and the Sink of its Run must be a skim.Sink too.
func NewBandListener(settings modem.Settings, log *slog.Logger) *Listener {
	return &Listener{settings: settings, log: log, skims: true, reception: Reception{Band: &skim.View{}}}
}

// AttachBand is Attach for a Listener from NewBandListener.
func (l *Listener) AttachBand(source audio.Source, band skim.Band) error {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	receiver, err := skim.NewReceiver(l.settings, band, source.Kind() == audio.Live, l.log)
	if err != nil {
		return err
	}
	l.attach(source)
	decoder := &bandDecoder{listener: l, receiver: receiver}
	l.decoder = decoder
	decoder.connectScope()
	decoder.show()
	return nil
}

// Pick is [skim.Receiver.Pick].
func (l *Listener) Pick(number int) (skim.Signal, error) {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	switch band, isBand := l.decoder.(*bandDecoder); {
	case isBand && band.running:
		defer band.show()
		return band.receiver.Pick(number)
	case number != 0:
		return skim.Signal{}, errors.New("there is no signal to pick, as the radio has no input now")
	}
	return skim.Signal{}, nil
}

// A bandDecoder is the decoder of a Listener that copies every signal.
type bandDecoder struct {
	listener *Listener
	receiver *skim.Receiver
	running  bool // from start to finish
}

func (d *bandDecoder) start(out modem.Sink) {
	d.receiver.Connect(out.(skim.Sink))
	d.running = true
}

func (d *bandDecoder) receive(samples []float32) (modem.Status, *skim.View) {
	d.receiver.Receive(samples)
	view := d.receiver.View()
	return view.Status(), view
}

func (d *bandDecoder) pause() {
	l := d.listener
	pausedAt := l.values
	time.AfterFunc(drainAfter, func() {
		defer crash.Guard()
		l.receiving.Lock()
		defer l.receiving.Unlock()
		if l.values == pausedAt && d.running {
			d.receiver.Drain()
			d.show()
		}
	})
}

func (d *bandDecoder) finish() {
	d.receiver.Flush()
	d.receiver.Connect(nil)
	d.running = false
}

func (d *bandDecoder) tune(settings modem.Settings) error {
	defer d.show()
	return d.receiver.Tune(settings)
}

func (d *bandDecoder) connectScope() {
	switch l := d.listener; {
	case l.scope == nil:
	case l.isIQ():
		l.scope.Retuned(0, 0)
	default:
		l.scope.Retuned(l.source.Rate(), 0)
	}
}

// show brings the Listener's Reception up to date between two blocks of audio.
func (d *bandDecoder) show() {
	l, view := d.listener, d.receiver.View()
	l.reporting.Lock()
	defer l.reporting.Unlock()
	l.reception.Band, l.reception.Status = view, view.Status()
}
