// Package digipeater repeats the frames whose path names us, as a TAPR TNC-2
// does. It runs on the Exchange, and needs no client.
package digipeater

import (
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/station"
	"markspace/modem"
)

// IDPeriod keeps a digipeater within a rule of identifying every ten minutes.
const IDPeriod = 9*time.Minute + 30*time.Second

// Config says what is repeated.
type Config struct {
	Call  ax25.Address // ours; zero turns the digipeater off
	Alias ax25.Address // a second name, or zero

	// Identify is called IDPeriod after the first frame repeated since the
	// last time. It may be nil.
	Identify func() error
}

// A Digipeater works on one radio.
type Digipeater struct {
	Config // may be changed before the Exchange runs, or during a turn

	radio *exchange.Radio
	idDue time.Time // zero unless we have repeated since we last identified
}

// New adds a Digipeater to the radio's Exchange, which must not be running yet.
func New(radio *exchange.Radio, config Config) *Digipeater {
	d := &Digipeater{Config: config, radio: radio}
	radio.Exchange.Add(d)
	return d
}

// Event repeats a frame if it is ours to repeat.
func (d *Digipeater) Event(now time.Time, event station.Event) {
	if event.Radio != d.radio.Number() || event.Frame == nil || event.Sent {
		return
	}
	if repeated := d.route(*event.Frame); repeated != nil {
		err := d.radio.OfferFrame(repeated, nil)
		if d.radio.WarnUnsent("a frame to be digipeated", err); err == nil && d.idDue.IsZero() {
			d.idDue = now.Add(IDPeriod)
		}
	}
}

// route holds the rules. It returns the frame as it is to go out, or nil.
func (c Config) route(heard modem.Frame) []byte {
	frame, err := ax25.Parse(heard.Data)
	// A repaired frame might be wrong, and repeating it would give it a good check sequence.
	if err != nil || heard.Repaired || c.Call.Call == "" || frame.From == c.Call {
		return nil
	}
	hop := frame.NextHop()
	if hop == len(frame.Via) {
		return nil
	}
	if next := frame.Via[hop].Address; next == c.Call || next == c.Alias && next.Call != "" {
		return ax25.Repeat(heard.Data, hop)
	}
	return nil
}

// Tick identifies when that is due.
func (d *Digipeater) Tick(now time.Time) {
	if d.idDue.IsZero() || !now.After(d.idDue) {
		return
	}
	if d.idDue = (time.Time{}); d.Identify != nil {
		d.radio.WarnUnsent("the identification", d.Identify())
	}
}
