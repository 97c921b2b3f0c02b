package station

import (
	"log/slog"
	"sync"

	"markspace/modem"
)

// backlogEvents is how far a client may fall behind before it loses events:
// twenty minutes of RTTY, and room for the bursts of a pipe read at full speed.
const backlogEvents = 8192

// An Event is one character or one frame; the other field is nil. All
// subscribers share what it points to, so they must not change it.
type Event struct {
	Char  *modem.Char
	Frame *modem.Frame
	Sent  bool // we sent it, rather than heard it
}

// A Subscription delivers the events that happen while it is open.
type Subscription struct {
	// Events is closed, behind the last event, when the station stops.
	Events <-chan Event

	hub    *hub
	events chan Event
	warned bool
}

// Subscribe starts a Subscription, which the caller must Close. A subscriber
// that stops reading loses whole events, and holds up nobody.
func (s *Station) Subscribe() *Subscription {
	events := make(chan Event, backlogEvents)
	subscription := &Subscription{Events: events, events: events, hub: &s.events}
	s.events.add(subscription)
	return subscription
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

func (h *hub) add(subscription *Subscription) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.closed {
		close(subscription.events)
		return
	}
	if h.subscriptions == nil {
		h.subscriptions = map[*Subscription]struct{}{}
	}
	h.subscriptions[subscription] = struct{}{}
}

func (h *hub) remove(subscription *Subscription) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if _, open := h.subscriptions[subscription]; open {
		delete(h.subscriptions, subscription)
		close(subscription.events)
	}
}

func (h *hub) publish(event Event) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for subscription := range h.subscriptions {
		select {
		case subscription.events <- event:
		default:
			if !subscription.warned {
				subscription.warned = true
				h.log.Warn("a client has stopped reading, and misses what is received until it reads again")
			}
		}
	}
}

func (h *hub) close() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for subscription := range h.subscriptions {
		close(subscription.events)
	}
	h.subscriptions, h.closed = nil, true
}
