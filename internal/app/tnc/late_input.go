package tnc

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/notice"
	"markspace/internal/station"
	"markspace/modem"
)

// reopenEvery is how often a device that was missing at the start is looked for.
const reopenEvery = time.Second

const missingInput = "missing input" // the name of that fault

var errNoInput = errors.New("the radio's input is not open")

// A lateInput stands in for one whose device was missing at the start, and
// looks for it while the other radios work.
type lateInput struct {
	open func() (station.Input, error)
	log  *slog.Logger

	mutex sync.Mutex
	input station.Input // nil until found
	scope station.Scope
}

func (l *lateInput) Run(ctx context.Context, out modem.Sink) error {
	for {
		if err := blocking.Sleep(ctx, reopenEvery); err != nil {
			return err
		}
		if input, err := l.open(); err == nil {
			l.mutex.Lock()
			l.input = input
			input.Watch(l.scope)
			l.mutex.Unlock()
			notice.Clear(l.log, missingInput, "the input is there now")
			return input.Run(ctx, out)
		}
	}
}

func (l *lateInput) ifFound(do func(station.Input)) {
	l.mutex.Lock()
	input := l.input
	l.mutex.Unlock()
	if input != nil {
		do(input)
	}
}

func (l *lateInput) Tune(settings modem.Settings) error {
	err := errNoInput
	l.ifFound(func(input station.Input) { err = input.Tune(settings) })
	return err
}

func (l *lateInput) Mute(muted bool) { l.ifFound(func(input station.Input) { input.Mute(muted) }) }

func (l *lateInput) Watch(scope station.Scope) {
	l.mutex.Lock()
	l.scope = scope
	l.mutex.Unlock()
	l.ifFound(func(input station.Input) { input.Watch(scope) })
}

func (l *lateInput) Reception() station.Reception {
	reception := station.Reception{Stalled: true}
	l.ifFound(func(input station.Input) { reception = input.Reception() })
	return reception
}
