// Package port is where clients reach the station: a pseudo-terminal, a TCP
// listener or a serial device. It hands each client to a function as a plain
// stream of bytes, so any protocol runs on any of them.
package port

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"markspace/internal/base/blocking"
)

// retryPause keeps a port that cannot serve a client from spinning.
const retryPause = 250 * time.Millisecond

// A transport is one Kind of port.
type transport interface {
	// accept waits for the next client.
	accept(ctx context.Context) (cable, error)
	// where is what users may need to know besides the Spec.
	where() string
	io.Closer
}

// A cable leads to one client. Close ends a Read or Write that is waiting.
type cable interface {
	io.ReadWriteCloser
	// backlog reports whether closing now might lose output, and whether the
	// client has taken any since the last call.
	backlog() (waiting, reading bool)
	// sayGoodbye comes between the last output and Close.
	sayGoodbye()
	// address is the client's own, if it has one.
	address() string
}

// A Port is open for clients.
type Port struct {
	spec      Spec
	protocol  string
	transport transport
	log       *slog.Logger
}

// Open makes the port ready. Clients that come before Serve wait for it. The
// protocol only names them in messages.
func Open(spec Spec, protocol string, log *slog.Logger) (port *Port, err error) {
	port = &Port{spec: spec, protocol: protocol, log: log}
	switch spec.Kind {
	case PTY:
		port.transport, err = openPTY(spec.Address)
	case TCP:
		port.transport, port.spec.Address, err = openTCP(spec.Address, log)
	case Serial:
		port.transport, err = openSerial(spec, log)
	default:
		_, err = Parse(spec.String())
	}
	if err != nil {
		return nil, err
	}
	return port, nil
}

// Spec says where the port is, with the number that TCP port 0 was given.
func (p *Port) Spec() Spec { return p.spec }

// String says where the port is, for people: "pty:tnc (/dev/pts/3)".
func (p *Port) String() string { return p.spec.String() + p.transport.where() }

// Serve calls session for each client, until ctx ends and all sessions have
// returned. A client is a TCP connection, the time from an open of the pty to
// its close, or the time for which the serial device is there.
//
// A session reads io.EOF if its client has finished writing but may still be
// reading, as nc does; any other error means that the client has gone. The
// session's context ends when the client has gone or the port is stopping. It
// should then write what it still has and return. Closing conn, which returning
// does too, waits for the client to take that, unless it has stalled.
func (p *Port) Serve(ctx context.Context, session func(ctx context.Context, conn io.ReadWriteCloser)) {
	visits := &visits{log: p.log, port: p.spec, present: Clients}
	defer visits.end()
	var sessions sync.WaitGroup
	defer sessions.Wait()
	complained := false
	for {
		client, err := p.admit(ctx)
		if err == nil {
			client.parting.Go(func() { visits.follow(ctx, client) }) // beside the session, which must not wait for a message
		}
		switch {
		case err != nil && ctx.Err() != nil:
			return
		case err != nil:
			if !complained {
				p.log.Warn(fmt.Sprintf("%s cannot take a client: %v", p.spec, err))
			}
			if p.spec.Kind != TCP || !errors.Is(err, errTooMany) {
				_ = blocking.Sleep(ctx, retryPause)
			}
		case p.spec.Kind == TCP:
			sessions.Go(func() { client.serve(session, p.log) })
		default:
			client.serve(session, p.log)
			if !client.gone.Load() {
				_ = blocking.Sleep(ctx, retryPause) // the same client would be accepted again at once
			}
		}
		complained = err != nil
	}
}

func (p *Port) admit(ctx context.Context) (*client, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	cable, err := p.transport.accept(ctx)
	if err != nil {
		return nil, err
	}
	client := newClient(ctx, Client{Protocol: p.protocol, Port: p.spec, Address: cable.address(), Since: time.Now()}, cable)
	if err := everybody.add(client); err != nil {
		client.dismiss()
		_ = cable.Close()
		return nil, err
	}
	return client, nil
}

// Close gives up the port. Call it after Serve has returned, or instead of Serve.
func (p *Port) Close() error {
	p.forgetCallers()
	return p.transport.Close()
}
