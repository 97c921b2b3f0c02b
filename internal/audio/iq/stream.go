package iq

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
)

const (
	// blocksPerSecond adds little to the delay of a frame.
	blocksPerSecond = 50
	// queueBlocks, two seconds, is how far the receivers may fall behind: 10 MB at 2.4 MHz.
	queueBlocks = 2 * blocksPerSecond

	// A lost server is tried again at once, and then less and less often.
	firstRetry, slowestRetry = 100 * time.Millisecond, 5 * time.Second

	serverGone = "rtl_tcp gone" // the name of that fault
)

// A Stream is the samples of a Dongle, as cu8. It outlives the server's comings and
// goings, and never makes the server wait, whose own queue would only add delay.
type Stream struct {
	dongle Dongle
	ctx    context.Context
	log    *slog.Logger

	// Each block is whole samples, so that I and Q stay in step when one is lost.
	full, spare chan []byte
	left        chan struct{} // closed when the server has been left

	// Of the goroutine that receives.
	filling       []byte
	gone, dropped bool

	// Of the reader.
	reading []byte
	offset  int
}

// Open connects to the server and sets the dongle. The Stream lasts until ctx ends.
// If patient, a server that cannot be reached is waited for, and is no error.
func (d Dongle) Open(ctx context.Context, patient bool, log *slog.Logger) (*Stream, error) {
	conn, err := d.connect(ctx)
	if patient && errors.Is(err, errUnreachable) {
		notice.Raise(log, serverGone, "waiting for rtl_tcp at "+d.Address+": "+err.Error())
	} else if err != nil {
		return nil, err
	}
	s := &Stream{
		dongle: d, ctx: ctx, log: log, left: make(chan struct{}), gone: conn == nil,
		full: make(chan []byte, queueBlocks), spare: make(chan []byte, queueBlocks+2),
		filling: make([]byte, 2*(d.Rate/blocksPerSecond)),
	}
	go s.keepConnected(conn)
	return s, nil
}

// Wait returns once the context has ended and the server has been left.
func (s *Stream) Wait() { <-s.left }

func (s *Stream) Read(data []byte) (int, error) {
	if s.offset == len(s.reading) {
		select {
		case next := <-s.full:
			if s.reading != nil {
				s.spare <- s.reading // which has room for every block there can be
			}
			s.reading, s.offset = next, 0
		case <-s.ctx.Done():
			return 0, s.ctx.Err()
		}
	}
	n := copy(data, s.reading[s.offset:])
	s.offset += n
	return n, nil
}

func (s *Stream) keepConnected(conn net.Conn) {
	defer crash.Guard()
	defer close(s.left)
	wait := firstRetry
	for {
		if conn != nil {
			err := s.receive(conn)
			if !s.gone && s.ctx.Err() == nil {
				s.gone, wait = true, firstRetry
				notice.Raise(s.log, serverGone, "rtl_tcp at "+s.dongle.Address+" "+whyGone(err)+"; waiting for it to come back")
			}
		}
		if blocking.Sleep(s.ctx, wait) != nil {
			return
		}
		wait = min(2*wait, slowestRetry)
		conn, _ = s.dongle.connect(s.ctx) // the fault stands already
	}
}

func whyGone(err error) string {
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return "has stopped sending"
	}
	return "has gone"
}

// receive queues blocks until the connection fails, and closes it.
func (s *Stream) receive(conn net.Conn) error {
	defer conn.Close()
	defer context.AfterFunc(s.ctx, func() { conn.Close() })()
	for {
		_ = conn.SetReadDeadline(time.Now().Add(serverPatience)) // a closed connection shows in the read
		if _, err := io.ReadFull(conn, s.filling); err != nil {
			return err
		}
		if s.gone {
			s.gone = false
			notice.Clear(s.log, serverGone, "rtl_tcp at "+s.dongle.Address+" is sending")
		}
		s.enqueue()
	}
}

func (s *Stream) enqueue() {
	select {
	case s.full <- s.filling:
	default:
		if !s.dropped {
			s.dropped = true
			s.log.Warn("the receivers cannot keep up with rtl_tcp, so samples are being dropped; name a --mode, lower --rate, or close other programs")
		}
		return
	}
	select {
	case s.filling = <-s.spare:
	default: // the queue has never been this long
		s.filling = make([]byte, len(s.filling))
	}
}
