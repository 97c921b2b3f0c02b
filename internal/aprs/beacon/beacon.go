// Package beacon sends something at intervals. It runs on the Exchange, and
// needs no client.
package beacon

import (
	"cmp"
	"time"

	"markspace/internal/ax25/exchange"
	"markspace/internal/station"
)

// A Schedule says when a beacon is due.
type Schedule struct {
	Period     time.Duration // zero: never
	First      time.Duration // the first wait, if it is not a Period
	AfterQuiet bool          // only once, each time that nothing has been heard for so long
}

// A Beacon works on one radio.
type Beacon struct {
	// Ready holds back a beacon that is due, until it reports true. It may be nil.
	Ready func() bool

	radio    *exchange.Radio
	send     func() error
	schedule Schedule
	from     time.Time // when the wait began; zero: at the next tick
	done     bool      // it has been sent after quiet, and nothing heard since
}

// New adds a Beacon to the radio's Exchange, which must not be running yet. It
// is silent until Start. If send fails, that beacon is skipped.
func New(radio *exchange.Radio, send func() error) *Beacon {
	b := &Beacon{radio: radio, send: send}
	radio.Exchange.Add(b)
	return b
}

// Start begins a new wait. Call it before the Exchange runs, or during a turn.
func (b *Beacon) Start(schedule Schedule) { b.schedule, b.from, b.done = schedule, time.Time{}, false }

// Event restarts the wait for a quiet channel.
func (b *Beacon) Event(now time.Time, event station.Event) {
	if b.schedule.AfterQuiet && event.Radio == b.radio.Number() && event.Frame != nil && !event.Sent {
		b.from, b.done = now, false
	}
}

// Tick sends the beacon when it is due.
func (b *Beacon) Tick(now time.Time) {
	if b.from.IsZero() {
		b.from = now.Add(cmp.Or(b.schedule.First, b.schedule.Period) - b.schedule.Period)
	}
	if b.schedule.Period > 0 && !b.done && now.Sub(b.from) >= b.schedule.Period && (b.Ready == nil || b.Ready()) {
		b.from, b.done = now, b.schedule.AfterQuiet
		b.radio.WarnUnsent("the beacon", b.send())
	}
}
