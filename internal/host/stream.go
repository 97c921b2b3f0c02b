package host

import (
	"context"
	"errors"
	"io"
	"net"
	"os"

	"markspace/internal/station"
)

// batchBytes is how much output is gathered for one write, if it is there.
const batchBytes = 4096

// A Stream is a protocol that passes on what is heard and what is written.
// Show runs on one goroutine, and the rest on another.
type Stream interface {
	// Show appends what the client is to see of something heard.
	Show(dst []byte, event station.Event) []byte

	// Take acts on all of the input, and may wait for room. An error ends the
	// protocol, and only then does it matter how much was used.
	Take(ctx context.Context, input []byte) (used int, err error)

	// End acts on what the input has left unfinished.
	End(ctx context.Context)
}

// RunStream serves a client from a subscription, which it closes. A client that
// has only finished writing still gets its output. The result is nil, unless the
// protocol has handed over.
func (s *Session) RunStream(ctx context.Context, heard *station.Subscription, protocol Stream) (next *Session) {
	defer context.AfterFunc(ctx, heard.Close)() // what it holds still comes
	gather := func(event station.Event) (output []byte) {
		for ; ; event = <-heard.Events {
			if !event.Sent {
				output = protocol.Show(output, event)
			}
			if len(heard.Events) == 0 || len(output) >= batchBytes {
				return output
			}
		}
	}
	return s.run(ctx, streamDriver{s, protocol}, feed{events: heard.Events, show: gather, cancel: heard.Close})
}

type streamDriver struct {
	*Session
	protocol Stream
}

func (d streamDriver) take(ctx context.Context, input []byte) (used int, err error) {
	d.echoes.acting.Lock()
	defer d.echoes.acting.Unlock()
	d.watchForProbe(input)
	return d.protocol.Take(ctx, input)
}

func (d streamDriver) finish(ctx context.Context, cause error) (listening bool) {
	d.echoes.acting.Lock()
	defer d.echoes.acting.Unlock()
	cutShortByUs := cause == nil || errors.Is(cause, os.ErrClosed) || errors.Is(cause, net.ErrClosed)
	if !cutShortByUs {
		d.protocol.End(context.WithoutCancel(ctx))
	}
	d.SendSuspects()
	return errors.Is(cause, io.EOF)
}
