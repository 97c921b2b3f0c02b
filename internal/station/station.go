// Package station joins radios to any number of clients. What a radio's Input
// decodes goes out to every Subscription; what clients ask a radio to send
// waits in its queue for the transmitter. No client knows which receiver made
// an event, and none can slow a receiver.
//
// All methods of a Station and a Radio may be called from any goroutine.
package station

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
)

// MaxRadios is as many as KISS has port numbers for.
const MaxRadios = 16

// A Station is the hub between the radios and their clients.
type Station struct {
	radios []*Radio
	events hub
}

// New makes a Station of one radio or more, which does nothing until Run.
func New(log *slog.Logger, radios ...RadioConfig) *Station {
	s := &Station{events: hub{log: log, subscriptions: map[*Subscription]struct{}{}}}
	for number, config := range radios {
		s.radios = append(s.radios, newRadio(number, config, s))
	}
	return s
}

// Radios lists them by number. The caller must not change the list.
func (s *Station) Radios() []*Radio { return s.radios }

// Radio finds one by a number that a client has given.
func (s *Station) Radio(number int) (*Radio, error) {
	switch {
	case number >= 0 && number < len(s.radios):
		return s.radios[number], nil
	case len(s.radios) == 1:
		return nil, fmt.Errorf("there is no radio %d, only radio 0", number)
	}
	return nil, fmt.Errorf("there is no radio %d, only radios 0 to %d", number, len(s.radios)-1)
}

// Run works until every radio's input has ended or failed, or ctx ends. By then
// all rigs are unkeyed and every Subscription is closed. It returns the first
// failure, unless the station went on after that until it was told to stop.
func (s *Station) Run(ctx context.Context) error {
	defer s.events.close()
	var group errgroup.Group
	var stopped atomic.Int32
	var outlived atomic.Pointer[error]
	for _, radio := range s.radios {
		group.Go(crash.Recover(func() error {
			err := radio.run(ctx)
			goesOn := int(stopped.Add(1)) < len(s.radios) && ctx.Err() == nil
			switch {
			case goesOn && err != nil:
				notice.Raise(radio.log, "stopped", fmt.Sprintf("stopped, while the other radios go on: %v", err))
				outlived.CompareAndSwap(nil, new(s.about(radio, err)))
			case goesOn:
				radio.log.Info("its input has ended")
			case err != nil:
				return s.about(radio, err)
			}
			return nil
		}))
	}
	if err := group.Wait(); err != nil || ctx.Err() != nil || outlived.Load() == nil {
		return err
	}
	return *outlived.Load()
}

func (s *Station) about(radio *Radio, err error) error {
	if len(s.radios) == 1 {
		return err
	}
	return fmt.Errorf("radio %d: %w", radio.number, err)
}
