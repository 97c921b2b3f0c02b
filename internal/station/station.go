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
		s.radios = append(s.radios, newRadio(number, config, &s.events))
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

// Run works until every radio's input has ended or failed, or ctx ends, and
// returns the first failure. By then all rigs are unkeyed and every
// Subscription is closed.
func (s *Station) Run(ctx context.Context) error {
	defer s.events.close()
	var group errgroup.Group
	var stopped atomic.Int32
	for _, radio := range s.radios {
		group.Go(crash.Recover(func() error {
			err := radio.run(ctx)
			if isLast := int(stopped.Add(1)) == len(s.radios); isLast || ctx.Err() != nil {
				return err
			}
			if err != nil {
				notice.Raise(radio.log, "stopped", fmt.Sprintf("stopped, while the other radios go on: %v", err))
			} else {
				radio.log.Info("its input has ended")
			}
			return err
		}))
	}
	return group.Wait()
}
