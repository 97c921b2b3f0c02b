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
	l.attach(source, false)
	l.band = receiver
	l.connectScope()
	l.showBand()
	return nil
}

func (l *Listener) tuneBand(settings modem.Settings) error {
	defer l.showBand()
	return l.band.Tune(settings)
}

// Pick is [skim.Receiver.Pick].
func (l *Listener) Pick(number int) (skim.Signal, error) {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	switch {
	case l.band != nil && l.timeline.out != nil:
		defer l.showBand()
		return l.band.Pick(number)
	case number != 0:
		return skim.Signal{}, errors.New("there is no signal to pick, as the radio has no input now")
	}
	return skim.Signal{}, nil
}

func (l *Listener) showBand() {
	l.reporting.Lock()
	defer l.reporting.Unlock()
	l.reception.Band, l.reception.Status = l.band.View(), l.band.View().Status()
}

// drainLater is for when the input has paused.
func (l *Listener) drainLater() {
	pausedAt := l.timeline.samples
	time.AfterFunc(drainAfter, func() {
		defer crash.Guard()
		l.receiving.Lock()
		defer l.receiving.Unlock()
		if l.timeline.samples == pausedAt && l.timeline.out != nil {
			l.band.Drain()
			l.showBand()
		}
	})
}
