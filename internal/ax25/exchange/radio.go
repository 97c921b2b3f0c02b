package exchange

import (
	"errors"
	"fmt"
	"time"

	"markspace/internal/ax25/link"
	"markspace/internal/station"
	"markspace/modem"
)

// ErrConnected refuses to retune, which would cut off the stations linked to us.
var ErrConnected = errors.New("not while connected")

// A Radio is one of the station's, with the links on its channel.
type Radio struct {
	*station.Radio
	Exchange *Exchange
	Links    *link.Mux      // only for the use of a Machine, or before Run
	Heard    []HeardStation // likewise; latest first

	unsent     map[string]string // why each kind of frame was last refused
	linkWriter *station.Writer
	stopsSeen  int
	quietUntil time.Time // links send nothing before then
}

func newRadio(e *Exchange, radio *station.Radio) *Radio {
	r := &Radio{Radio: radio, Exchange: e, unsent: map[string]string{}, linkWriter: radio.NewWriter()}
	r.Links = link.NewMux(r.transmit)
	r.Links.OnChange = r.logLink
	return r
}

// Tune retunes the radio, unless it has a link. A Machine must use TuneInTurn.
func (r *Radio) Tune(settings modem.Settings) (err error) {
	r.Exchange.TakeTurn(func(time.Time) { err = r.TuneInTurn(settings) })
	return err
}

// TuneInTurn is Tune for a Machine, which has the turn already.
func (r *Radio) TuneInTurn(settings modem.Settings) error {
	if r.Links.Count() > 0 && settings.WithDefaults() != r.Settings().WithDefaults() {
		return ErrConnected
	}
	return r.Radio.Tune(settings)
}

// WarnUnsent takes the outcome of sending something that no client would miss.
// It tells the operator of a failure, once while the cause lasts. It is for a Machine.
func (r *Radio) WarnUnsent(what string, err error) {
	if err == nil {
		delete(r.unsent, what)
	} else if r.unsent[what] != err.Error() {
		r.unsent[what] = err.Error()
		r.Log().Warn(what + " is not sent: " + err.Error())
	}
}

func (r *Radio) receive(now time.Time, frame modem.Frame) {
	r.noteHeard(now, frame.Data)
	if r.CanSendFrames() == nil {
		r.Links.Receive(frame)
	}
}

func (r *Radio) tick(now time.Time) {
	status := r.Status()
	if status.Failure != nil {
		r.Links.EndAll(station.ErrStopped)
	}
	r.Links.Tick(now, link.Channel{
		Carrier: r.ChannelBusy(),
		Keyed:   status.Keyed && !status.PTTStuck, // or links would wait for as long as that lasts
		Baud:    r.Settings().WithDefaults().Baud,
	})
}

// transmit sends a frame of the Mux. One that the radio refuses is as good
// as lost on the air: the link tries again, and in the end says that it failed.
func (r *Radio) transmit(frame []byte, done func()) {
	report := func(bool) { r.Exchange.inNextTurn(done) }
	if time.Now().Before(r.quietUntil) {
		report(false)
		return
	}
	err := r.linkWriter.OfferFrame(frame, report)
	if r.WarnUnsent("a frame of a link", err); err != nil {
		report(false)
	}
}

// obeyStop does for links what the operator's Stop does for other writers. A
// link that is calling, or has data to deliver, would key again at its next
// retry, and it cannot skip data; so it ends. The others stay up. They keep
// quiet for a fixed time, since they cannot pause while they are being polled.
func (r *Radio) obeyStop(now time.Time) {
	stops := r.Aborts()
	if stops == r.stopsSeen {
		return
	}
	r.stopsSeen, r.quietUntil, r.linkWriter = stops, now.Add(station.WriterPause), r.NewWriter()
	for _, l := range r.Links.All() {
		if l.State() != link.Connected || l.Outstanding() > 0 {
			r.Log().Warn(fmt.Sprintf("the link with %s is ended by the stop", l.Remote))
			l.Abort()
		}
	}
}
