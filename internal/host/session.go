// Package host speaks the simple protocols between the station and one client:
// plain text, raw codes and KISS. Each is a function of a connection, as
// package port hands them out.
package host

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"sync"
	"time"

	"markspace/internal/base/crash"
	"markspace/internal/station"
)

const (
	readBytes = 4096

	// batchBytes is how much output is gathered for one write, if it is there.
	batchBytes = 4096

	// maxReplies has room to acknowledge all frames queued and on the air.
	maxReplies = 1024

	// A client's mistakes are each told once in a while, so that rubbish
	// cannot flood the log.
	maxComplaints, complainEvery = 10, time.Minute
)

// A protocol is the two halves of a session, each called on its own goroutine.
type protocol interface {
	// show appends what the client is to see of something heard.
	show(dst []byte, event station.Event) []byte
	// take acts on input, and reports whether the protocol goes on.
	take(ctx context.Context, input []byte) (more bool)
	// end acts on what the input has left unfinished.
	end(ctx context.Context)
}

// A session moves the bytes of one client.
type session struct {
	conn    io.ReadWriteCloser
	station *station.Radio
	writer  *station.Writer
	log     *slog.Logger
	replies chan []byte

	guardMutex sync.Mutex
	guard      EchoGuard

	inputMutex     sync.Mutex // held while input is acted on, and guards what follows
	suspects       suspects
	complaints     map[string]bool
	complaintsFrom time.Time
}

func newSession(conn io.ReadWriteCloser, st *station.Radio, log *slog.Logger) *session {
	return &session{conn: conn, station: st, writer: st.NewWriter(), log: log, replies: make(chan []byte, maxReplies), complaints: map[string]bool{}}
}

// run returns when the client has gone or has ended the protocol. When ctx ends
// or the station stops, it writes what is left, closes conn and returns.
func (s *session) run(ctx context.Context, p protocol) {
	subscription := s.station.Subscribe("a client")
	inputOver := make(chan struct{})
	var output sync.WaitGroup
	defer output.Wait()
	output.Go(func() {
		defer subscription.Close()
		s.guarded(func() { s.write(ctx, p, subscription, inputOver) })
	})
	listening := false
	defer func() {
		if !listening {
			close(inputOver)
		}
	}()
	listening = s.read(ctx, p)
}

func (s *session) guarded(work func()) {
	if err := crash.Recover(func() error { work(); return nil })(); err != nil {
		s.log.Error(err.Error())
	}
}

// read takes all input, and reports whether the client may still want output.
// While the station's queue is full it reads nothing, which holds the client back.
func (s *session) read(ctx context.Context, p protocol) (listening bool) {
	input := make([]byte, readBytes)
	for {
		n, err := s.conn.Read(input)
		if n > 0 && !s.act(ctx, p, input[:n]) {
			return false
		}
		if err != nil {
			s.finish(ctx, p, err)
			return errors.Is(err, io.EOF)
		}
	}
}

func (s *session) act(ctx context.Context, p protocol, input []byte) (more bool) {
	s.inputMutex.Lock()
	defer s.inputMutex.Unlock()
	s.watchForProbe(input)
	return p.take(ctx, input)
}

// finish acts on what is left when reading has ended in err.
func (s *session) finish(ctx context.Context, p protocol, err error) {
	s.inputMutex.Lock()
	defer s.inputMutex.Unlock()
	if !errors.Is(err, os.ErrClosed) && !errors.Is(err, net.ErrClosed) { // we did not cut it short
		p.end(context.WithoutCancel(ctx))
	}
	s.sendSuspects()
}

// write leaves conn open if it fails: the client may have written more before it went.
func (s *session) write(ctx context.Context, p protocol, subscription *station.Subscription, inputOver <-chan struct{}) {
	var output []byte
	for open, stopping := true, ctx.Done(); open; output = output[:0] {
		select {
		case <-inputOver:
			return
		case <-stopping:
			subscription.Close() // what it holds still comes
			stopping = nil
		case reply := <-s.replies:
			output = append(output, reply...)
		case event, more := <-subscription.Events:
			if open = more; more {
				output = gather(output, p, event, subscription.Events)
			}
		}
		for len(s.replies) > 0 {
			output = append(output, <-s.replies...)
		}
		if len(output) > 0 {
			if _, err := s.conn.Write(output); err != nil {
				return
			}
		}
	}
	_ = s.conn.Close() // only to end the reading
}

// gather shows an event and those that wait behind it.
func gather(output []byte, p protocol, event station.Event, waiting <-chan station.Event) []byte {
	for {
		if !event.Sent {
			output = p.show(output, event)
		}
		if len(waiting) == 0 || len(output) >= batchBytes {
			return output
		}
		event = <-waiting
	}
}

// reply never waits; a client that has stopped reading loses it.
func (s *session) reply(message []byte) {
	select {
	case s.replies <- message:
	default:
	}
}

// dropped tells why something was not sent, if err says that it was not.
func (s *session) dropped(what string, err error) {
	if err != nil && !errors.Is(err, context.Canceled) {
		s.complain("dropped " + what + ": " + err.Error())
	}
}

func (s *session) complain(message string) {
	if time.Since(s.complaintsFrom) > complainEvery {
		clear(s.complaints)
		s.complaintsFrom = time.Now()
	}
	if !s.complaints[message] && len(s.complaints) < maxComplaints {
		s.complaints[message] = true
		s.log.Warn(message)
	}
}
