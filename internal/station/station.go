// Package station joins one radio to any number of clients. What an Input
// decodes goes out to every Subscription; what clients ask to send waits in
// one queue for the transmitter. No client knows which receiver made an
// event, and none can slow the receiver.
//
// All methods of a Station may be called from any goroutine.
package station

import (
	"context"
	"errors"
	"log/slog"
	"sync"

	"golang.org/x/sync/errgroup"

	"markspace/internal/audio"
	"markspace/internal/base/crash"
	"markspace/modem"
)

// An Input is where characters and frames come from: audio through a modem
// (see Listener), or a hardware decoder.
type Input interface {
	// Run decodes into out until the input ends, which is no error, or ctx does.
	Run(ctx context.Context, out modem.Sink) error
	// Tune changes the settings at once, or says why it cannot.
	Tune(modem.Settings) error
	// Mute makes the input deaf while our own text is on the air.
	Mute(bool)
	// Watch shows the signal on scope; nil stops that and its cost.
	Watch(scope Scope)
	// Reception tells what the input hears now.
	Reception() Reception
}

// A Scope displays the signal. It is called on the receiver's goroutine, so it
// must return at once and not keep samples.
type Scope interface {
	// Retuned tells the sample rates in Hz, at first and after each change.
	// The rate of what the input does not have is zero.
	Retuned(audioRate int, traceRate float64)
	Audio(samples []float32)
	// Trace is the demodulator's output, as modem.Tracer describes it.
	Trace(level float32, decided bool)
}

// Reception is what an Input hears.
type Reception struct {
	modem.Status
	Found   modem.Settings // the signal last found by searching; Mode is empty if none
	Seconds float64        // of input so far
	Level   audio.Level
	Stalled bool        // nothing is arriving, not even silence
	Box     *BoxFigures // nil unless the input is a hardware decoder
}

// BoxFigures help to tune a hardware decoder, which has no audio to show.
type BoxFigures struct {
	Connected  bool
	MarkShare  float64 // of the time lately, 0 to 1
	ErrorShare float64 // of recent characters, 0 to 1
}

// Config is what a Station is made of.
type Config struct {
	Settings modem.Settings // those that Input starts with
	Input    Input
	Radio    *Radio // nil: nothing is ever sent
	Log      *slog.Logger
}

// A Station is the hub between a radio and its clients.
type Station struct {
	*Writer // for what the station sends of its own accord

	input  Input
	log    *slog.Logger
	events hub
	queue  *queue
	sender *sender // nil without a Radio
	echoes echoFilter

	namedLimit sync.Once // that of the queue

	tuning   sync.Mutex // held for the whole of a Tune, so that input and settings agree
	mutex    sync.Mutex // guards what follows
	settings modem.Settings
	access   Access
}

// New makes a Station, which does nothing until Run.
func New(config Config) *Station {
	s := &Station{input: config.Input, log: config.Log, queue: newQueue(), settings: config.Settings, access: DefaultAccess}
	s.Writer = s.NewWriter()
	s.events.log = config.Log
	if config.Radio != nil {
		s.sender = newSender(s, *config.Radio)
	}
	return s
}

// Run receives and transmits. When the input ends it sends what is waiting
// and returns nil. When ctx ends it stops at once. Either way the radio is
// unkeyed and every Subscription is closed.
func (s *Station) Run(ctx context.Context) error {
	defer s.events.close()
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(crash.Recover(func() error {
		defer s.queue.close()
		err := s.input.Run(groupCtx, heard{s})
		if err == nil && s.sender != nil {
			s.queue.lastCall(groupCtx)
		}
		return err
	}))
	if s.sender != nil {
		group.Go(crash.Recover(func() error { return s.sender.run(groupCtx) }))
	}
	err := group.Wait()
	if left := s.queue.clear(); !left.empty() {
		s.log.Warn("stopped with " + left.String() + " left unsent")
	}
	if ctx.Err() != nil && isCancelled(err) {
		return nil
	}
	return err
}

// Settings are those in force, as they were given: a zero field still means
// the default.
func (s *Station) Settings() modem.Settings {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.settings
}

// Tune changes the settings at once, keeping all clients. On an error nothing
// changes. What is already queued goes out with the settings that it was
// queued under.
func (s *Station) Tune(settings modem.Settings) error {
	s.tuning.Lock()
	defer s.tuning.Unlock()
	if settings == s.Settings() {
		return nil
	}
	if err := s.input.Tune(settings); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.settings = settings
	return nil
}

// Watch shows the signal on scope in place of any earlier one; nil stops that.
func (s *Station) Watch(scope Scope) { s.input.Watch(scope) }

// Status is a Station's state at one moment.
type Status struct {
	Reception
	HasOutput bool // it can transmit at all
	Keyed     bool
	PTTStuck  bool // it counts as keyed only because unkeying has failed
	Waiting   Backlog
}

// Status tells what the station hears and has to send.
func (s *Station) Status() Status {
	return Status{
		Reception: s.input.Reception(),
		HasOutput: s.sender != nil,
		Keyed:     s.sender != nil && s.sender.keyed.Load(),
		PTTStuck:  s.sender != nil && s.sender.stuck.Load(),
		Waiting:   s.queue.backlog(),
	}
}

// heard is the Sink through which the input reaches the clients.
type heard struct{ *Station }

func (h heard) Char(char modem.Char) { h.events.publish(Event{Char: &char}) }

func (h heard) Frame(frame modem.Frame) {
	if !h.echoes.isOurs(frame.Data) {
		h.events.publish(Event{Frame: &frame})
	}
}

func isCancelled(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}
