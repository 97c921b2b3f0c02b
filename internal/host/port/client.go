package port

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"markspace/internal/base/crash"
)

const (
	// patience is how long a parting client may take nothing before it counts
	// as stalled, and longestParting how long even a reading one may take.
	patience       = time.Second
	longestParting = time.Minute
	lookEvery      = 5 * time.Millisecond

	// writePiece is small enough that a slow client shows progress in time.
	writePiece = 4096
)

// A client is the connection that a session is given.
type client struct {
	Client
	cable   cable
	ctx     context.Context
	dismiss context.CancelFunc

	// present ends with ctx, or before it when the client ends its input. It
	// may or may not be listening then.
	present context.Context
	finish  context.CancelFunc
	// announced holds back its input until the operator has heard of it.
	announced chan struct{}

	gone    atomic.Bool
	wrote   atomic.Bool // a write has got through since the last look
	done    atomic.Bool // the session has no more to write
	parting sync.WaitGroup
}

func newClient(ctx context.Context, who Client, cable cable) *client {
	c := &client{Client: who, cable: cable, announced: make(chan struct{})}
	c.ctx, c.dismiss = context.WithCancel(ctx)
	c.present, c.finish = context.WithCancel(c.ctx)
	return c
}

// String names the client and its port, for the session's messages.
func (c *client) String() string { return c.Client.String() + " on " + c.Port.String() }

// SetDCD tells of the session's link, if the cable has a wire for that.
func (c *client) SetDCD(high bool) {
	if serial, is := c.cable.(serialCable); is {
		serial.dcd.set(high)
	}
}

func (c *client) finished() bool { return c.present.Err() != nil }

// serve keeps a fault in one session from the other clients and the radio.
func (c *client) serve(session func(context.Context, io.ReadWriteCloser), log *slog.Logger) {
	defer crash.Guard()
	defer everybody.remove(c)
	c.parting.Go(c.seeOff)
	defer c.Close()
	if err := crash.Recover(func() error { session(c.ctx, c); return nil })(); err != nil {
		log.Error(err.Error())
	}
}

func (c *client) Read(p []byte) (int, error) {
	<-c.announced
	n, err := c.cable.Read(p)
	if errors.Is(err, io.EOF) {
		c.finish()
	} else if err != nil && c.ctx.Err() == nil {
		c.gone.Store(true)
		c.dismiss()
	}
	return n, err
}

func (c *client) Write(p []byte) (written int, err error) {
	for piece := range slices.Chunk(p, writePiece) {
		n, err := c.cable.Write(piece)
		if written += n; err != nil {
			if c.finished() {
				c.dismiss()
			}
			return written, err
		}
		c.wrote.Store(true)
	}
	return written, nil
}

// Close returns once the client has taken what was written, or has stalled.
func (c *client) Close() error {
	c.done.Store(true)
	c.dismiss()
	c.parting.Wait()
	return nil
}

// seeOff closes the cable after the client has been dismissed, but leaves it
// time for the last output for as long as it is seen to read.
func (c *client) seeOff() {
	defer crash.Guard()
	<-c.ctx.Done()
	defer c.cable.Close()
	began := time.Now()
	lastProgress := began
	for !c.gone.Load() && time.Since(began) < longestParting {
		done := c.done.Load()
		waiting, reading := c.cable.backlog()
		if c.wrote.Swap(false) || reading {
			lastProgress = time.Now()
		}
		if done && !waiting {
			c.cable.sayGoodbye()
			return
		}
		if time.Since(lastProgress) > patience {
			return
		}
		time.Sleep(lookEvery)
	}
}
