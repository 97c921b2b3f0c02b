// Package exchange is the edge on which the link protocols run. It joins the
// station, the one link.Mux that all clients share, and each client's Session.
//
// The Mux and the sessions are synchronous state machines. The Exchange owns
// the clock and the goroutines, and calls only one of them at a time, so they
// need no locks and may share what they like.
package exchange

import (
	"log/slog"
	"slices"
	"sync"
	"time"

	"markspace/internal/ax25/link"
	"markspace/internal/station"
)

// tickPeriod is half the finest unit of a TNC's timers.
const tickPeriod = 50 * time.Millisecond

// A Machine is something that an Exchange drives. Its methods must not block.
type Machine interface {
	// Event takes a character or frame that the station heard or sent.
	Event(now time.Time, event station.Event)

	// Tick runs timers and moves data. It follows anything that happens.
	Tick(now time.Time)
}

// An Exchange runs machines on one station.
type Exchange struct {
	Station *station.Radio
	Links   *link.Mux      // only for the use of a Machine, or before Run
	Heard   []HeardStation // likewise; latest first

	log          *slog.Logger
	subscription *station.Subscription
	stopped      chan struct{}

	turn       sync.Mutex // held while a machine or the Mux runs
	machines   []Machine
	unsent     map[string]string // why each kind of frame was last refused
	writer     *station.Writer   // of all links
	stopsSeen  int
	quietUntil time.Time // links send nothing before then

	sentMutex sync.Mutex // apart from turn, since the station may report during a turn
	sent      []func()   // to tell the Mux of frames that have gone out
}

// New makes an Exchange, which misses no event from now on.
func New(radio *station.Radio, log *slog.Logger) *Exchange {
	e := &Exchange{Station: radio, writer: radio.NewWriter(), log: log, subscription: radio.Subscribe("a client"), stopped: make(chan struct{})}
	e.unsent = map[string]string{}
	e.Links = link.NewMux(e.transmit)
	e.Links.OnChange = e.logLink
	return e
}

// Add drives a machine that belongs to no client. Call it before Run.
func (e *Exchange) Add(machine Machine) { e.machines = append(e.machines, machine) }

// Run works until the station has stopped and its last event is passed on.
func (e *Exchange) Run() {
	defer close(e.stopped)
	defer e.subscription.Close()
	defer e.takeTurn(func(time.Time) { e.Links.AbortAll() })
	ticker := time.NewTicker(tickPeriod)
	defer ticker.Stop()
	for {
		select {
		case event, open := <-e.subscription.Events:
			if !open {
				return
			}
			e.takeTurn(func(now time.Time) { e.distribute(now, event) })
		case <-ticker.C:
			e.takeTurn(func(time.Time) {})
		}
	}
}

// takeTurn does some work alone, and then lets everything follow from it.
func (e *Exchange) takeTurn(work func(now time.Time)) {
	e.turn.Lock()
	defer e.turn.Unlock()
	now := time.Now()
	e.obeyStop(now)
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
	status := e.Station.Status()
	e.Links.Tick(now, link.Channel{
		Carrier: e.Station.ChannelBusy(),
		Keyed:   status.Keyed && !status.PTTStuck, // or links would wait for as long as that lasts
		Baud:    e.Station.Settings().WithDefaults().Baud,
	})
}

func (e *Exchange) distribute(now time.Time, event station.Event) {
	for _, machine := range e.machines {
		machine.Event(now, event)
	}
	if event.Frame == nil || event.Sent {
		return
	}
	e.noteHeard(now, event.Frame.Data)
	if e.Station.CanSendFrames() == nil {
		e.Links.Receive(*event.Frame)
	}
}

// transmit sends a frame of the Mux. One that the station refuses is as good
// as lost on the air: the link tries again, and in the end says that it failed.
func (e *Exchange) transmit(frame []byte, done func()) {
	report := func(bool) {
		e.sentMutex.Lock()
		defer e.sentMutex.Unlock()
		e.sent = append(e.sent, done)
	}
	if time.Now().Before(e.quietUntil) {
		report(false)
		return
	}
	err := e.writer.OfferFrame(frame, report)
	if e.WarnUnsent("a frame of a link", err); err != nil {
		report(false)
	}
}

// WarnUnsent takes the outcome of sending something that no client would miss.
// It tells the operator of a failure, once while the cause lasts. It is for a Machine.
func (e *Exchange) WarnUnsent(what string, err error) {
	if err == nil {
		delete(e.unsent, what)
	} else if e.unsent[what] != err.Error() {
		e.unsent[what] = err.Error()
		e.log.Warn(what + " is not sent: " + err.Error())
	}
}

func (e *Exchange) remove(machine Machine) {
	e.machines = slices.DeleteFunc(e.machines, func(other Machine) bool { return other == machine })
}
