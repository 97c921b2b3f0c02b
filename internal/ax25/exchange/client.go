package exchange

import (
	"context"
	"errors"
	"io"
	"time"

	"markspace/internal/base/crash"
)

const readBytes = 4096

// ErrHandOver is how a Session ends while its client stays, to go on in
// another protocol.
var ErrHandOver = errors.New("the client has changed protocol")

// A Session is the Machine that talks to one client.
type Session interface {
	Machine

	// Input takes bytes from the client and returns how many it has used. The
	// rest are offered again later, and meanwhile the client has to wait. An
	// error ends the session.
	Input(now time.Time, data []byte) (used int, err error)

	// Flush says that no more input will come. It is called until it reports
	// that all which was accepted has been passed on, or refused.
	Flush() (done bool)

	// Close says that the client has gone.
	Close()
}

// Serve runs the Session that open makes until the client leaves, the session
// fails or the Exchange stops, and closes conn. But if the session hands over,
// conn stays open, and unused is what had been read ahead from it.
func (e *Exchange) Serve(ctx context.Context, conn io.ReadWriteCloser, open func(*Outbox) Session) (unused []byte, handedOver bool) {
	hangUp := func() { _ = conn.Close() } // nothing more can be done for this client
	outbox := newOutbox(e.log)
	var session Session
	e.takeTurn(func(time.Time) {
		session = open(outbox)
		e.machines = append(e.machines, session)
	})

	written := make(chan struct{})
	go func() {
		defer close(written)
		if err := crash.Recover(func() error { outbox.writeTo(conn, e.stopped, hangUp); return nil })(); err != nil {
			e.log.Error(err.Error())
		}
	}()

	defer func() { // after a panic in the session too
		e.takeTurn(func(time.Time) {
			e.remove(session)
			session.Close()
		})
		close(outbox.closed)
		if <-written; !handedOver {
			hangUp()
		}
	}()

	unused, err := e.feed(ctx, conn, session)
	e.flush(session)
	if handedOver = errors.Is(err, ErrHandOver); err != nil && !handedOver {
		e.log.Warn(err.Error())
	}
	return unused, handedOver
}

// feed gives the session all that the client sends. The end of its input is
// taken as the end of the client, which frees its call signs and links.
func (e *Exchange) feed(ctx context.Context, conn io.Reader, session Session) (unused []byte, err error) {
	buffer := make([]byte, readBytes)
	for {
		count, readErr := conn.Read(buffer)
		for unused = buffer[:count]; len(unused) > 0; {
			e.takeTurn(func(now time.Time) {
				var used int
				used, err = session.Input(now, unused)
				unused = unused[used:]
			})
			if err != nil || len(unused) > 0 && !e.pause(ctx) {
				return unused, err
			}
		}
		if readErr != nil {
			return nil, nil
		}
	}
}

// flush ends at the latest with the station, which then refuses everything.
func (e *Exchange) flush(session Session) {
	for done := false; ; time.Sleep(tickPeriod) {
		if e.takeTurn(func(time.Time) { done = session.Flush() }); done {
			return
		}
	}
}

// pause waits for one tick, and reports whether work goes on.
func (e *Exchange) pause(ctx context.Context) bool {
	select {
	case <-time.After(tickPeriod):
		return true
	case <-e.stopped:
	case <-ctx.Done():
	}
	return false
}
