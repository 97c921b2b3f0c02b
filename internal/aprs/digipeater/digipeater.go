// Package digipeater repeats frames: those whose path names us, as a TAPR TNC-2
// does, and those that ask for APRS's generic hops. It runs on the Exchange,
// and needs no client.
package digipeater

import (
	"bytes"
	"slices"
	"sync/atomic"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/recent"
	"markspace/internal/station"
)

const (
	// IDPeriod keeps a digipeater within a rule of identifying every ten minutes.
	IDPeriod = 9*time.Minute + 30*time.Second

	// duplicateWindow is how long all of APRS remembers a frame. One that is sent
	// later than that passes for new, and moves its station back on every map.
	duplicateWindow = 30 * time.Second
	// maxRemembered is more than sixteen channels at 9600 Bd carry in that time.
	maxRemembered = 20_000
	// maxHeld is as many as the radio's queue could take.
	maxHeld = 256
)

// A Digipeater sends on one radio, what that or another has heard. Change its
// fields only before the Exchange runs, or during a turn.
type Digipeater struct {
	// Rules are tried in order, and a frame is repeated by the first that fits.
	Rules []*Rules

	// Identify is called IDPeriod after the first frame repeated since the
	// last time. It may be nil.
	Identify func() error

	radio    *exchange.Radio
	writer   *station.Writer
	served   *recent.Set[string] // what has been on this channel, by identity
	held     []heldFrame
	idDue    time.Time // zero unless we have repeated since we last identified
	repeated atomic.Int64
}

// A heldFrame waits out a viscous delay.
type heldFrame struct {
	identity   string
	data       []byte
	heard, due time.Time
}

// New adds a Digipeater to the radio's Exchange, which must not be running yet.
func New(radio *exchange.Radio) *Digipeater {
	d := &Digipeater{radio: radio, writer: radio.NewRelayWriter(), served: recent.NewSet[string](duplicateWindow, maxRemembered)}
	radio.Exchange.Add(d)
	return d
}

// Repeated counts the frames that have gone out. Any goroutine may ask.
func (d *Digipeater) Repeated() int { return int(d.repeated.Load()) }

// Event repeats a frame if it is ours to repeat.
func (d *Digipeater) Event(now time.Time, event station.Event) {
	if event.Frame == nil {
		return
	}
	frame, err := ax25.Parse(event.Frame.Data)
	if err != nil {
		return
	}
	isOwn := event.Radio == d.radio.Number()
	if frame.Kind != ax25.UI || frame.PID != ax25.NoLayer3 {
		// A link repeats itself on purpose, and needs the same path back.
		if isOwn && !event.Sent && slices.ContainsFunc(d.rulesFor(event, frame), func(r *Rules) bool { return r.names(nextHop(frame)) }) {
			d.send(now, time.Time{}, ax25.Repeat(event.Frame.Data, frame.NextHop()))
		}
		return
	}

	identity := identityOf(frame)
	if isOwn && (event.Sent || frame.NextHop() > 0) { // it has been repeated, so there is no gap to fill
		d.held = slices.DeleteFunc(d.held, func(held heldFrame) bool { return held.identity == identity })
	}
	switch {
	case d.served.Has(now, identity):
	case event.Sent && isOwn, !event.Sent && d.repeatAPRS(now, event, frame, identity):
		d.served.Add(now, identity)
	case isOwn && frame.NextHop() > 0 && slices.ContainsFunc(d.Rules, func(r *Rules) bool { return r.Viscous > 0 }):
		d.served.Add(now, identity) // another digipeater was heard first
	}
}

// rulesFor lists the rules under which a frame that was heard might go on.
func (d *Digipeater) rulesFor(event station.Event, frame ax25.Frame) []*Rules {
	if frame.NextHop() == len(frame.Via) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(d.Rules), func(r *Rules) bool {
		return r.Call.Call == "" || r.From != event.Radio || frame.From == r.Call || frame.From == r.As ||
			event.Frame.Repaired && !r.Repaired || !ax25.Deliverable(*event.Frame)
	})
}

// repeatAPRS reports whether a rule has taken the frame.
func (d *Digipeater) repeatAPRS(now time.Time, event station.Event, frame ax25.Frame, identity string) bool {
	for _, rules := range d.rulesFor(event, frame) {
		data, generic := rules.repeat(event.Frame.Data, frame)
		switch {
		case data == nil:
			continue
		case !generic || rules.Viscous == 0:
			d.send(now, now.Add(duplicateWindow), data)
		case len(d.held) < maxHeld:
			d.held = append(d.held, heldFrame{identity, data, now, now.Add(rules.Viscous)})
		}
		return true
	}
	return false
}

// identityOf is what the copies of a frame share, whichever way they came. Some
// digipeaters trim the end of the text, and some add to it.
func identityOf(frame ax25.Frame) string {
	return frame.From.String() + ">" + frame.To.String() + ":" + string(bytes.TrimRight(frame.Info, "\r\n "))
}

func (d *Digipeater) send(now, deadline time.Time, data []byte) {
	err := d.writer.OfferFrameUntil(deadline, data, func(sent bool) {
		if sent {
			d.repeated.Add(1)
		}
	})
	if d.radio.WarnUnsent("a frame to be digipeated", err); err == nil && d.idDue.IsZero() {
		d.idDue = now.Add(IDPeriod)
	}
}

// Tick sends what has waited long enough, and identifies when that is due.
func (d *Digipeater) Tick(now time.Time) {
	d.held = slices.DeleteFunc(d.held, func(held heldFrame) bool {
		due := !now.Before(held.due)
		if due {
			d.send(now, held.heard.Add(duplicateWindow), held.data)
		}
		return due
	})
	if d.idDue.IsZero() || !now.After(d.idDue) {
		return
	}
	if d.idDue = (time.Time{}); d.Identify != nil {
		d.radio.WarnUnsent("the identification", d.Identify())
	}
}
