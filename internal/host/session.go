// Package host moves the bytes between one client and its protocol. The
// protocols are the packages beneath it, and package port hands out the
// connections.
//
// A Session reads on one goroutine and writes on another. It reads no more than
// its protocol has room for, which holds the client back, and nothing else ever
// waits for the client. A protocol that only passes things on is a Stream; one
// that holds links is a Machine, and takes turns with them on the Exchange.
package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"markspace/internal/base/crash"
)

const (
	// Prompt is what a TNC shows when it is ready for a command.
	Prompt = "cmd:"

	readBytes = 4096

	// retryPeriod is how often input that found no room is offered again.
	retryPeriod = 50 * time.Millisecond

	// A client's mistakes are each told once in a while, so that rubbish
	// cannot flood the log.
	maxWarnings, warnEvery = 10, time.Minute
)

// ErrHandOver is how a protocol ends while its client stays, to go on in another.
var ErrHandOver = errors.New("the client has changed protocol")

// A Session is one client's time in one protocol.
type Session struct {
	// Gap, unless it is nil, says how long after the last write a message may follow.
	Gap func(message []byte) time.Duration

	conn   io.ReadWriteCloser
	log    *slog.Logger
	unread []byte // what the protocol before this one left of the input
	outbox outbox
	echoes echoFilter

	warnMutex  sync.Mutex
	warned     map[string]bool
	warnedFrom time.Time
}

// NewSession makes a Session, for RunStream or RunMachine.
func NewSession(conn io.ReadWriteCloser, log *slog.Logger) *Session {
	return &Session{conn: conn, log: log, outbox: outbox{added: make(chan struct{}, 1)}, warned: map[string]bool{}}
}

// A driver gives the input to one kind of protocol.
type driver interface {
	// take returns once all is used, or with the error that ends the input.
	take(ctx context.Context, input []byte) (used int, err error)
	// finish is told why the input ended, which after a panic is nil. It
	// reports whether the client may still want output.
	finish(ctx context.Context, cause error) (listening bool)
}

// run returns when the client has gone or the station has stopped, and closes
// the connection. After a hand-over that stays open, for the Session returned.
func (s *Session) run(ctx context.Context, d driver, news feed) (next *Session) {
	over := make(chan struct{})
	var writing sync.WaitGroup
	writing.Go(func() { s.guarded(func() { s.write(news, over) }) })
	listening := false
	defer func() {
		if !listening {
			close(over)
		}
		if writing.Wait(); next == nil {
			_ = s.conn.Close() // nothing more can be done for this client
		}
	}()

	var cause error
	defer func() { listening = d.finish(ctx, cause) }()
	unread, cause := s.read(ctx, d)
	if errors.Is(cause, ErrHandOver) {
		next = NewSession(s.conn, s.log)
		next.unread = unread
	}
	return next
}

func (s *Session) read(ctx context.Context, d driver) (unread []byte, cause error) {
	buffer := make([]byte, readBytes)
	for input := s.unread; ; {
		if len(input) > 0 {
			if used, err := d.take(ctx, input); err != nil {
				return input[used:], err
			}
		}
		if cause != nil {
			return nil, cause
		}
		var count int
		count, cause = s.conn.Read(buffer)
		input = buffer[:count]
	}
}

func (s *Session) guarded(work func()) {
	if err := crash.Recover(func() error { work(); return nil })(); err != nil {
		s.log.Error(err.Error())
	}
}

// Client names the client for the operator, if its connection can.
func (s *Session) Client() string {
	if named, ok := s.conn.(fmt.Stringer); ok {
		return named.String()
	}
	return "the client"
}

// ShowLink says whether the client has a link, on a port with a wire for that.
// It does not block, and may be repeated.
func (s *Session) ShowLink(up bool) {
	if wired, has := s.conn.(interface{ SetDCD(high bool) }); has {
		wired.SetDCD(up)
	}
}

// Warn tells the operator of something that the protocol has no way to tell the client.
func (s *Session) Warn(message string) {
	s.warnMutex.Lock()
	defer s.warnMutex.Unlock()
	if time.Since(s.warnedFrom) > warnEvery {
		clear(s.warned)
		s.warnedFrom = time.Now()
	}
	if !s.warned[message] && len(s.warned) < maxWarnings {
		s.warned[message] = true
		s.log.Warn(message)
	}
}

// Dropped tells why something was not sent, if err says that it was not.
func (s *Session) Dropped(what string, err error) {
	if err != nil && !errors.Is(err, context.Canceled) {
		s.Warn("dropped " + what + ": " + err.Error())
	}
}
