// Package exchange is the edge on which links and services run. It joins the
// station, each radio's link.Mux, and the machines that use them: the clients
// that hold links, the digipeater, the beacon.
//
// All those are synchronous state machines. The Exchange owns the clock and
// calls only one of them at a time, so they need no locks and may share what
// they like.
package exchange

import (
	"slices"
	"sync"
	"time"

	"markspace/internal/station"
)

// tickPeriod is half the finest unit of a TNC's timers.
const tickPeriod = 50 * time.Millisecond

// A Machine is something that an Exchange drives. Its methods must not block.
type Machine interface {
	// Event takes a character or frame that any of the radios heard or sent.
	Event(now time.Time, event station.Event)

	// Tick runs timers and moves data. It follows anything that happens.
	Tick(now time.Time)
}

// An Exchange runs machines on one station.
type Exchange struct {
	radios       []*Radio
	subscription *station.Subscription
	stopped      chan struct{}

	turn     sync.Mutex // held while a machine or a Mux runs
	machines []Machine

	sentMutex sync.Mutex // apart from turn, since the station may report during a turn
	sent      []func()   // to tell each Mux of frames that have gone out
}

// New makes an Exchange, which misses no event from now on.
func New(whole *station.Station) *Exchange {
	e := &Exchange{subscription: whole.Subscribe("a client"), stopped: make(chan struct{})}
	for _, radio := range whole.Radios() {
		e.radios = append(e.radios, newRadio(e, radio))
	}
	return e
}

// Radios lists them by number. The caller must not change the list.
func (e *Exchange) Radios() []*Radio { return e.radios }

// Add drives a machine from now on. Call it before Run, or during a turn.
func (e *Exchange) Add(machine Machine) { e.machines = append(e.machines, machine) }

// Remove undoes Add, likewise.
func (e *Exchange) Remove(machine Machine) {
	e.machines = slices.DeleteFunc(e.machines, func(other Machine) bool { return other == machine })
}

// Stopped is closed when Run has ended.
func (e *Exchange) Stopped() <-chan struct{} { return e.stopped }

// Run works until the station has stopped and its last event is passed on.
func (e *Exchange) Run() {
	defer close(e.stopped)
	defer e.subscription.Close()
	defer e.TakeTurn(func(time.Time) {
		for _, radio := range e.radios {
			radio.Links.AbortAll()
		}
	})
	ticker := time.NewTicker(tickPeriod)
	defer ticker.Stop()
	for {
		select {
		case event, open := <-e.subscription.Events:
			if !open {
				return
			}
			e.TakeTurn(func(now time.Time) { e.distribute(now, event) })
		case <-ticker.C:
			e.TakeTurn(func(time.Time) {})
		}
	}
}

// TakeTurn does some work alone, and then lets everything follow from it. It is
// how other goroutines reach a Machine or a Mux.
func (e *Exchange) TakeTurn(work func(now time.Time)) {
	e.turn.Lock()
	defer e.turn.Unlock()
	now := time.Now()
	for _, radio := range e.radios {
		radio.obeyStop(now)
	}
	work(now)

	e.sentMutex.Lock()
	sent := e.sent
	e.sent = nil
	e.sentMutex.Unlock()
	for _, tell := range sent {
		tell()
	}

	for _, machine := range e.machines {
		machine.Tick(now)
	}
	for _, radio := range e.radios {
		radio.tick(now)
	}
}

func (e *Exchange) distribute(now time.Time, event station.Event) {
	for _, machine := range e.machines {
		machine.Event(now, event)
	}
	if event.Frame != nil && !event.Sent {
		e.radios[event.Radio].receive(now, *event.Frame)
	}
}

// inNextTurn has done called when no Mux is running.
func (e *Exchange) inNextTurn(done func()) {
	e.sentMutex.Lock()
	defer e.sentMutex.Unlock()
	e.sent = append(e.sent, done)
}
