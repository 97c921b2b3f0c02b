package host

import (
	"context"
	"errors"
	"time"

	"markspace/internal/ax25/exchange"
	"markspace/internal/station"
)

// NoWait has ended already. It makes a station.Writer refuse with
// context.Canceled, rather than wait, when its queue is full.
var NoWait = func() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}()

// A Machine is a protocol that holds links. All its methods are called during a
// turn of the Exchange, and must not block.
type Machine interface {
	exchange.Machine

	// Input takes bytes from the client and returns how many it has used. The
	// rest are offered again later, and meanwhile the client has to wait. An
	// error ends the protocol.
	Input(now time.Time, data []byte) (used int, err error)

	// Flush says that no more input will come. It is called until it reports
	// that all which was accepted has been passed on, or refused.
	Flush() (done bool)

	// Close says that the client has gone.
	Close()
}

// RunMachine serves a client with the Machine that open makes. The end of its
// input is taken as the end of the client, which frees its call signs and
// links. The result is nil, unless the protocol has handed over.
func (s *Session) RunMachine(ctx context.Context, shared *exchange.Exchange, open func() Machine) (next *Session) {
	d := machineDriver{Session: s, shared: shared}
	shared.TakeTurn(func(time.Time) {
		d.protocol = open()
		shared.Add(d.protocol)
	})
	return s.run(ctx, d, feed{stopped: shared.Stopped(), cancel: func() {}})
}

type machineDriver struct {
	*Session
	shared   *exchange.Exchange
	protocol Machine
}

func (d machineDriver) take(ctx context.Context, input []byte) (used int, err error) {
	for {
		d.shared.TakeTurn(func(now time.Time) {
			var more int
			more, err = d.protocol.Input(now, input[used:])
			used += more
		})
		if err != nil && !errors.Is(err, ErrHandOver) {
			d.log.Warn(err.Error())
		}
		if err != nil || used == len(input) {
			return used, err
		}
		select {
		case <-time.After(retryPeriod):
		case <-d.shared.Stopped():
			return used, station.ErrStopped
		case <-ctx.Done():
			return used, ctx.Err()
		}
	}
}

// finish ends at the latest with the station, which then refuses everything.
func (d machineDriver) finish(_ context.Context, cause error) (listening bool) {
	defer d.shared.TakeTurn(func(time.Time) {
		d.shared.Remove(d.protocol)
		d.protocol.Close()
	})
	for done := false; cause != nil; time.Sleep(retryPeriod) {
		if d.shared.TakeTurn(func(time.Time) { done = d.protocol.Flush() }); done {
			break
		}
	}
	return false
}
