package station

import (
	"context"
	"errors"
	"log/slog"
	"sync"

	"golang.org/x/sync/errgroup"

	"markspace/internal/base/crash"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// RadioConfig is what a Radio is made of.
type RadioConfig struct {
	Settings    modem.Settings // those that Input starts with
	Input       Input
	Transmitter *Transmitter // nil: nothing is ever sent
	Log         *slog.Logger
}

// A Radio is one modem with its settings and its queue: what a client calls a
// port of the TNC.
type Radio struct {
	*Writer // for what the radio sends of its own accord

	number  int
	input   Input
	log     *slog.Logger
	station *Station
	queue   *queue
	sender  *sender // nil without a Transmitter
	echoes  echoFilter

	namedLimit sync.Once // that of the queue

	tuning   sync.Mutex // held for the whole of a Tune, so that input and settings agree
	mutex    sync.Mutex // guards what follows
	settings modem.Settings
	picked   *pick // may be nil
	access   Access
	failure  error
}

func newRadio(number int, config RadioConfig, station *Station) *Radio {
	r := &Radio{
		number: number, input: config.Input, log: config.Log, station: station,
		queue: newQueue(), settings: config.Settings, access: DefaultAccess,
	}
	r.Writer = r.NewWriter()
	if config.Transmitter != nil {
		r.sender = newSender(r, *config.Transmitter)
	}
	return r
}

// Number is the radio's place in its Station, from 0.
func (r *Radio) Number() int { return r.number }

// Log takes messages about this radio, and names it if there are several.
func (r *Radio) Log() *slog.Logger { return r.log }

// run receives and transmits. When the input ends it sends what is waiting
// and returns nil. When ctx ends it stops at once. Either way the rig is unkeyed.
func (r *Radio) run(ctx context.Context) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(crash.Recover(func() error {
		defer r.queue.close()
		err := r.input.Run(groupCtx, heard{r})
		if err == nil && r.sender != nil {
			r.queue.lastCall(groupCtx)
		}
		return err
	}))
	if r.sender != nil {
		group.Go(crash.Recover(func() error { return r.sender.run(groupCtx) }))
	}
	err := group.Wait()
	if left := r.queue.clear(); !left.empty() {
		r.log.Warn("stopped with " + left.String() + " left unsent")
	}
	if ctx.Err() != nil && isCancelled(err) {
		return nil
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.failure = err
	return err
}

// Settings are those in force, as they were given: a zero field still means
// the default.
func (r *Radio) Settings() modem.Settings {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.settings
}

// Tune changes the settings at once, keeping all clients. On an error nothing
// changes. What is already queued goes out with the settings that it was
// queued under. If the radio copies every signal, they narrow its search.
func (r *Radio) Tune(settings modem.Settings) error {
	r.tuning.Lock()
	defer r.tuning.Unlock()
	if settings == r.Settings() {
		return nil
	}
	if err := r.input.Tune(settings); err != nil {
		return err
	}
	r.dropPickUnless(settings.WithDefaults().Mode)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.settings = settings
	return nil
}

// Watch shows the signal on scope in place of any earlier one; nil stops that.
func (r *Radio) Watch(scope Scope) { r.input.Watch(scope) }

// Status is a Radio's state at one moment.
type Status struct {
	Reception
	HasOutput bool // it can transmit at all
	Keyed     bool // or may be: from the order to key until unkeying has worked
	Playing   bool // it is surely keyed, and audio is going out
	PTTStuck  bool // it counts as keyed only because unkeying has failed
	Waiting   Backlog
	Failure   error // why it has stopped for good, if it has failed
}

// Status tells what the radio hears and has to send.
func (r *Radio) Status() Status {
	r.mutex.Lock()
	failure := r.failure
	r.mutex.Unlock()
	return Status{
		Reception: r.input.Reception(),
		HasOutput: r.sender != nil,
		Keyed:     r.sender != nil && r.sender.keyed.Load(),
		Playing:   r.sender != nil && r.sender.playing.Load(),
		PTTStuck:  r.sender != nil && r.sender.stuck.Load(),
		Waiting:   r.queue.backlog(),
		Failure:   failure,
	}
}

func (r *Radio) publish(event Event) {
	event.Radio = r.number
	r.station.events.publish(event)
}

// heard is the Sink through which the input reaches the clients.
type heard struct{ *Radio }

func (h heard) Char(char modem.Char) { h.publish(Event{Char: &char}) }

func (h heard) Report(report skim.Report) { h.publish(Event{Report: &report}) }

func (h heard) Frame(frame modem.Frame) {
	if !h.echoes.isOurs(frame.Data) {
		h.publish(Event{Frame: &frame})
	}
}

func isCancelled(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}
