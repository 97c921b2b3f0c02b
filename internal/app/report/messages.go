package report

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"markspace/internal/base/crash"
)

const (
	// messagePatience is how long a message may hold up the one who says it,
	// who may be the receiver or have the radio keyed.
	messagePatience = time.Second
	// maxHeldMessages wait for a reader that has stalled; later ones are lost.
	maxHeldMessages = 256
)

// Messages returns a logger that writes "markspace: message" lines. It does
// not wait for an output that has stalled, such as a terminal after Ctrl-S.
func Messages(out io.Writer) *slog.Logger { return slog.New(&messageHandler{out: out}) }

type messageHandler struct {
	out io.Writer

	mutex   sync.Mutex
	last    chan struct{} // closed once the latest message has been written
	held    int           // messages not yet written
	stalled bool
}

func (*messageHandler) Enabled(_ context.Context, level slog.Level) bool {
	return level >= slog.LevelInfo
}

func (h *messageHandler) Handle(_ context.Context, record slog.Record) error {
	written, worthWaiting := h.hold(record.Message)
	if !worthWaiting {
		return nil
	}
	select {
	case <-written:
	case <-time.After(messagePatience):
		h.mutex.Lock()
		defer h.mutex.Unlock()
		h.stalled = h.held > 0
	}
	return nil
}

// hold has a message written behind those before it.
func (h *messageHandler) hold(message string) (written chan struct{}, worthWaiting bool) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.held == maxHeldMessages {
		return nil, false
	}
	previous, written := h.last, make(chan struct{})
	h.last, h.held = written, h.held+1
	go func() {
		defer crash.Guard()
		defer close(written)
		if previous != nil {
			<-previous
		}
		fmt.Fprintln(h.out, "markspace:", printable(message, '\n'))
		h.mutex.Lock()
		defer h.mutex.Unlock()
		h.held, h.stalled = h.held-1, false
	}()
	return written, !h.stalled
}

// A message is a whole sentence, so attributes have nothing to add.
func (h *messageHandler) WithAttrs([]slog.Attr) slog.Handler { return h }
func (h *messageHandler) WithGroup(string) slog.Handler      { return h }
