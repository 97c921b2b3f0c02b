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

// A Rig is a running Station and the test's hold on its two ends.
type Rig struct {
	*station.Station
	Input *Input
	Air   *Air
	Log   *Log

	stop  context.CancelFunc
	ended func() error
}

// Start runs a Station until the test ends. The changes may edit its Config
// first. Its output is like a file unless they set Air.Paced.
func Start(t testing.TB, settings modem.Settings, changes ...func(*station.Config, *Air)) *Rig {
	rig := &Rig{Input: newInput(), Air: newAir(), Log: &Log{}}
	config := station.Config{
		Settings: settings,
		Input:    rig.Input,
		Radio:    &station.Radio{Output: rig.Air, NewTransmitter: rig.Air.newTransmitter, Gain: 1},
		Log:      slog.New(slog.NewTextHandler(rig.Log, nil)),
	}
	for _, change := range changes {
		change(&config, rig.Air)
	}
	rig.Station = station.New(config)

	ctx, stop := context.WithCancel(t.Context())
	result := make(chan error, 1)
	go func() { result <- rig.Run(ctx) }()
	rig.stop, rig.ended = stop, sync.OnceValue(func() error { return <-result })
	<-rig.Input.running
	t.Cleanup(func() { _ = rig.Stop() }) // a test that cares about the error calls Stop itself
	return rig
}

// Stop ends the Station as a signal does, and returns what Run did.
func (r *Rig) Stop() error {
	r.stop()
	return r.ended()
}

// Finish ends the input, and returns what Run did.
func (r *Rig) Finish() error {
	close(r.Input.end)
	return r.ended()
}

// An Input is a receiver that hears what the test tells it to.
type Input struct {
	modem.Sink // call Char and Frame to have them heard
	Carrier    atomic.Bool
	Muted      atomic.Bool

	running, end chan struct{}
}

func newInput() *Input { return &Input{running: make(chan struct{}), end: make(chan struct{})} }

// Run waits for the end.
func (i *Input) Run(ctx context.Context, out modem.Sink) error {
	i.Sink = out
	close(i.running)
	select {
	case <-i.end:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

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
