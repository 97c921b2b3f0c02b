package host

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
	"markspace/internal/station"
)

// So many frames are set aside for one client and radio, and for all together:
// they outlast their client, so clients that come and go must not add up.
const maxAside, maxAsideInAll = 1024, 8192

var asideInAll atomic.Int32

var errOverflow = errors.New("too many frames are waiting for it, and to wait for room would hold up the other radios")

// A FrameWriter takes one client's frames to one radio, in order. Holding the
// client back when that radio's queue is full would also stop its frames for
// the other radios. So if there are others, frames are first set aside. Past
// that, only a client that uses no other is held back; any other is refused.
type FrameWriter struct {
	*station.Writer
	Radio *station.Radio

	session *Session
	all     []*FrameWriter // of this client
	used    bool

	mutex sync.Mutex
	aside []asideFrame
}

type asideFrame struct {
	data []byte
	done func(sent bool)
}

// FrameWriters makes one for each of the radios.
func (s *Session) FrameWriters(radios ...*station.Radio) []*FrameWriter {
	all := make([]*FrameWriter, len(radios))
	for i, radio := range radios {
		all[i] = &FrameWriter{Writer: radio.NewWriter(), Radio: radio, session: s, all: all}
	}
	return all
}

// SendFrame is OfferFrame, but waits until there is room.
func (w *FrameWriter) SendFrame(ctx context.Context, frame []byte, done func(sent bool)) error {
	if len(w.all) == 1 {
		return w.Writer.SendFrame(ctx, frame, done)
	}
	for {
		if err := w.OfferFrame(frame, done); !errors.Is(err, station.ErrFull) {
			return err
		}
		if err := blocking.Sleep(ctx, retryPeriod); err != nil {
			return err
		}
	}
}

// NoteUse says that the client has traffic on this radio, if only on a link.
func (w *FrameWriter) NoteUse() { w.used = true }

// OfferFrame is that of the Writer, with more room.
func (w *FrameWriter) OfferFrame(frame []byte, done func(sent bool)) error {
	w.NoteUse()
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.aside) == 0 {
		if err := w.Writer.OfferFrame(frame, done); !errors.Is(err, station.ErrFull) || len(w.all) == 1 {
			return w.named(err)
		}
	}
	if len(w.aside) == maxAside || asideInAll.Load() >= maxAsideInAll {
		if slices.ContainsFunc(w.all, func(other *FrameWriter) bool { return other.used && other != w }) {
			return w.named(errOverflow)
		}
		for _, writer := range w.all {
			writer.NoteBusy() // a client that is held back has not paused, so Stop holds for what it has written
		}
		return station.ErrFull
	}
	asideInAll.Add(1)
	if w.aside = append(w.aside, asideFrame{bytes.Clone(frame), done}); len(w.aside) == 1 {
		go w.queueAside(w.aside[0])
	}
	return nil
}

// queueAside ends at the latest with the radio, which then refuses everything.
func (w *FrameWriter) queueAside(next asideFrame) {
	defer crash.Guard()
	for more := true; more; {
		w.session.Dropped("a frame", w.named(w.Writer.SendFrame(context.Background(), next.data, next.done)))
		asideInAll.Add(-1)
		w.mutex.Lock()
		if w.aside, more = w.aside[1:], len(w.aside) > 1; more {
			next = w.aside[0]
		}
		w.mutex.Unlock()
	}
}

// Waiting is the radio's backlog with what this client has set aside.
func (w *FrameWriter) Waiting() station.Backlog {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	waiting := w.Radio.Status().Waiting
	for _, frame := range w.aside {
		waiting.Frames, waiting.FrameBytes = waiting.Frames+1, waiting.FrameBytes+len(frame.data)
	}
	return waiting
}

// named says which radio has refused, if there is a choice.
func (w *FrameWriter) named(err error) error {
	if err == nil || len(w.all) == 1 {
		return err
	}
	return fmt.Errorf("radio %d: %w", w.Radio.Number(), err)
}
