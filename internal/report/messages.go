package report

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"sync"
)

// Messages returns a logger that writes "markspace: message" lines.
func Messages(out io.Writer) *slog.Logger { return slog.New(&messageHandler{out: out}) }

type messageHandler struct {
	mutex sync.Mutex
	out   io.Writer
}

func (*messageHandler) Enabled(_ context.Context, level slog.Level) bool {
	return level >= slog.LevelInfo
}

func (h *messageHandler) Handle(_ context.Context, record slog.Record) error {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	_, err := fmt.Fprintln(h.out, "markspace:", record.Message)
	return err
}

// A message is a whole sentence, so attributes have nothing to add.
func (h *messageHandler) WithAttrs([]slog.Attr) slog.Handler { return h }
func (h *messageHandler) WithGroup(string) slog.Handler      { return h }
