// Package stationtest runs a real Station between a pretend receiver and a
// pretend radio, so that tests can put things on the air and see what was sent.
// It works inside a testing/synctest bubble too.
package stationtest

import (
	"context"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"markspace/internal/station"
	"markspace/modem"
)

// A Rig is a running Radio and the test's hold on its two ends.
type Rig struct {
	*station.Radio
	Station *station.Station
	Input   *Input
	Air     *Air
	Log     *Log

	stop  context.CancelFunc
	ended func() error
}

// A Change edits a radio before it starts.
type Change = func(*station.RadioConfig, *Air)

// Start runs a Station of one radio until the test ends. Its output is like a
// file unless the changes set Air.Paced.
func Start(t testing.TB, settings modem.Settings, changes ...Change) *Rig {
	return StartSeveral(t, []modem.Settings{settings}, changes...)[0]
}

// StartSeveral is Start with a radio for each of the settings. Each has its own
// Input and Air; they share the Station and the Log.
func StartSeveral(t testing.TB, settings []modem.Settings, changes ...Change) []*Rig {
	messages := &Log{}
	log := slog.New(slog.NewTextHandler(messages, nil))
	rigs, configs := make([]*Rig, len(settings)), make([]station.RadioConfig, len(settings))
	for i := range rigs {
		rig := &Rig{Input: newInput(), Air: newAir(), Log: messages}
		transmitter := &station.Transmitter{Output: rig.Air, NewTransmitter: rig.Air.newTransmitter, Gain: 1}
		rigs[i], configs[i] = rig, station.RadioConfig{Settings: settings[i], Input: rig.Input, Transmitter: transmitter, Log: log}
		for _, change := range changes {
			change(&configs[i], rig.Air)
		}
	}
	whole := station.New(configs[0].Log, configs...)

	ctx, stop := context.WithCancel(t.Context())
	result := make(chan error, 1)
	go func() { result <- whole.Run(ctx) }()
	ended := sync.OnceValue(func() error { return <-result })
	for i, rig := range rigs {
		rig.Station, rig.Radio, rig.stop, rig.ended = whole, whole.Radios()[i], stop, ended
		<-rig.Input.running
	}
	t.Cleanup(func() { stop(); _ = ended() }) // a test that cares about the error calls Stop itself
	return rigs
}

// Stop ends the Station as a signal does, and returns what Run did.
func (r *Rig) Stop() error {
	r.stop()
	return r.ended()
}

// Finish ends the input, and returns what Run did.
func (r *Rig) Finish() error {
	r.Input.End(nil)
	return r.ended()
}

// An Input is a receiver that hears what the test tells it to.
type Input struct {
	modem.Sink // call Char and Frame to have them heard
	Carrier    atomic.Bool
	Muted      atomic.Bool

	running chan struct{}
	end     chan error
}

func newInput() *Input { return &Input{running: make(chan struct{}), end: make(chan error, 1)} }

// Run waits for the end.
func (i *Input) Run(ctx context.Context, out modem.Sink) error {
	i.Sink = out
	close(i.running)
	select {
	case err := <-i.end:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// End makes Run return err.
func (i *Input) End(err error) { i.end <- err }

// Tune takes any settings that would fit a sound card.
func (*Input) Tune(settings modem.Settings) error { return settings.Check(48000) }

// Mute sets Muted.
func (i *Input) Mute(muted bool) { i.Muted.Store(muted) }

// Watch shows nothing.
func (*Input) Watch(station.Scope) {}

// Reception reports Carrier.
func (i *Input) Reception() station.Reception {
	return station.Reception{Status: modem.Status{Carrier: i.Carrier.Load()}}
}

// A Log keeps messages.
type Log struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (l *Log) Write(line []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.Write(line)
}

func (l *Log) String() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.String()
}
