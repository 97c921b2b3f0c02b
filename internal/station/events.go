package station

import (
	"fmt"
	"log/slog"
	"slices"
	"sync"

	"markspace/internal/base/notice"
	"markspace/internal/station/skim"
	"markspace/modem"
)

const (
	// backlogEvents is how far a client may fall behind before it loses events:
	// twenty minutes of RTTY, and room for the bursts of a pipe read at full speed.
	backlogEvents = 8192
	// backlogReports hold the first half minute of a full band, which comes all at once.
	backlogReports = 8 * backlogEvents
)

// An Event is one character, frame or report; the other fields are nil. All
// subscribers share what it points to, so they must not change it. The characters
// of a radio that copies every signal are those that [skim.Sink] describes.
type Event struct {
	Radio  int // its number
	Char   *modem.Char
	Frame  *modem.Frame
	Report *skim.Report // only for those who have asked for them
	Sent   bool         // we sent it, rather than heard it
}

// A Subscription delivers the events that happen while it is open.
type Subscription struct {
	// Events is closed, behind the last event, when the station stops.
	Events <-chan Event

	hub    *hub
	events chan Event
	name   string // for messages
	wants  func(Event) bool
	missed int // events, since it was last seen to read
}

// Subscribe starts a Subscription to all radios, which the caller must Close.
// Messages call the subscriber by name. One that stops reading loses whole
// events, and holds up nobody.
func (s *Station) Subscribe(name string) *Subscription {
	return s.events.subscribe(name, backlogEvents, func(event Event) bool { return event.Report == nil })
}

// SubscribeToAll is Subscribe for those who keep records. Of a radio that copies every
// signal they get the reports, in place of what its terminals show.
func (s *Station) SubscribeToAll(name string) *Subscription {
	backlog := backlogEvents
	if slices.ContainsFunc(s.radios, (*Radio).skims) {
		backlog = backlogReports
	}
	return s.events.subscribe(name, backlog, func(event Event) bool { return event.Char == nil || event.Char.Signal == 0 })
}

// SubscribeToSpots is Subscribe for the reports of spots on a radio frequency, and nothing else.
func (s *Station) SubscribeToSpots(name string) *Subscription {
	return s.events.subscribe(name, backlogEvents, func(event Event) bool {
		return event.Report != nil && event.Report.Spot != nil && event.Report.OnAir
	})
}

// Subscribe is [Station.Subscribe] for this radio's events alone.
func (r *Radio) Subscribe(name string) *Subscription {
	return r.station.events.subscribe(name, backlogEvents, func(event Event) bool { return event.Radio == r.number && event.Report == nil })
}

// Close ends the Subscription.
func (s *Subscription) Close() { s.hub.remove(s) }

// A hub hands each event to every Subscription.
type hub struct {
	log           *slog.Logger
	mutex         sync.Mutex
	subscriptions map[*Subscription]struct{}
	closed        bool
}

func (h *hub) subscribe(name string, backlog int, wants func(Event) bool) *Subscription {
	events := make(chan Event, backlog)
	subscription := &Subscription{Events: events, events: events, hub: h, name: name, wants: wants}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.closed {
		close(events)
	} else {
		h.subscriptions[subscription] = struct{}{}
	}
	return subscription
}

func (h *hub) remove(subscription *Subscription) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if _, open := h.subscriptions[subscription]; open {
		delete(h.subscriptions, subscription)
		close(subscription.events)
		subscription.caughtUp("that had stalled has left")
	}
}

func (h *hub) publish(event Event) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for subscription := range h.subscriptions {
		if subscription.wants(event) {
			subscription.deliver(event)
		}
	}
}

func (s *Subscription) deliver(event Event) {
	select {
	case s.events <- event:
		if len(s.events) < cap(s.events)/2 { // one that only just keeps up would stall again at once
			s.caughtUp("is reading again")
		}
	default:
		if s.missed++; s.missed == 1 {
			notice.Raise(s.hub.log, s.fault(), s.name+" has stopped reading, and misses what is received until it reads again")
		}
	}
}

func (s *Subscription) caughtUp(how string) {
	if s.missed > 0 {
		notice.Clear(s.hub.log, s.fault(), fmt.Sprintf("%s %s; it missed %d characters or frames", s.name, how, s.missed))
		s.missed = 0
	}
}

func (s *Subscription) fault() string { return fmt.Sprintf("stall of %p", s) }

func (h *hub) close() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for subscription := range h.subscriptions {
		close(subscription.events)
	}
	h.subscriptions, h.closed = nil, true
}
