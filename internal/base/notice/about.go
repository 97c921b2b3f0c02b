package notice

import (
	"context"
	"log/slog"
)

// About returns a logger that begins each message with its subject, such as
// "radio 1", and keeps its faults apart from those of other subjects.
func About(log *slog.Logger, subject string) *slog.Logger {
	return slog.New(about{log.Handler(), subject + ": "})
}

type about struct {
	slog.Handler
	prefix string
}

func (a about) Handle(ctx context.Context, record slog.Record) error {
	named := slog.NewRecord(record.Time, record.Level, a.prefix+record.Message, record.PC)
	if fault := noticeOf(record).Fault; fault != "" {
		named.AddAttrs(slog.String(faultKey, a.prefix+fault))
	}
	return a.Handler.Handle(ctx, named)
}
