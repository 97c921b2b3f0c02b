package notice

import (
	"context"
	"log/slog"
	"slices"
	"sync"
)

const (
	// keptNotices is how many a page gets when it opens, and how far a reader
	// may fall behind.
	keptNotices = 1000
	// keptWarnings are those that do not last, and that chatter cannot push out.
	keptWarnings = 10
)

// A Board is a slog.Handler that keeps the latest messages on their way to the
// terminal. Readers ask for them, so a slow one holds up nobody.
type Board struct {
	Terminal *slog.Logger // for what is not to be kept

	mutex    sync.Mutex
	latest   []Notice
	count    int // of all that were ever posted
	faults   []Notice
	warnings []Notice
}

// Post keeps a notice without showing it on the terminal.
func (b *Board) Post(notice Notice) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.latest, b.count = appendWithin(keptNotices, b.latest, notice), b.count+1
	switch {
	case notice.Fault != "":
		b.faults = slices.DeleteFunc(b.faults, func(old Notice) bool { return old.Fault == notice.Fault })
		if notice.Warning {
			b.faults = append(b.faults, notice)
		}
	case notice.Warning:
		b.warnings = slices.DeleteFunc(b.warnings, func(old Notice) bool { return old.Text == notice.Text })
		b.warnings = appendWithin(keptWarnings, b.warnings, notice)
	}
}

func appendWithin(limit int, notices []Notice, notice Notice) []Notice {
	return append(notices[max(0, len(notices)+1-limit):], notice)
}

// Since returns the notices from number first on, as far as they are still
// kept, and the number of the one that will follow them.
func (b *Board) Since(first int) (notices []Notice, next int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clone(b.latest[max(0, len(b.latest)-(b.count-first)):]), b.count
}

// Faults are the warnings that have been raised and not cleared, oldest first.
func (b *Board) Faults() []Notice {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clone(b.faults)
}

// ResetFaults makes these the only faults, without a message. It is for when
// whatever raised the others is gone.
func (b *Board) ResetFaults(faults []Notice) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.faults = slices.Clone(faults)
}

// Warnings are the latest of all others, each once, oldest first.
func (b *Board) Warnings() []Notice {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clone(b.warnings)
}

// Enabled leaves the choice to the terminal.
func (b *Board) Enabled(ctx context.Context, level slog.Level) bool {
	return b.Terminal.Enabled(ctx, level)
}

// Handle keeps a message, and passes it on.
func (b *Board) Handle(ctx context.Context, record slog.Record) error {
	b.Post(noticeOf(record))
	return b.Terminal.Handler().Handle(ctx, record)
}

// WithAttrs adds nothing, since a message is a whole sentence.
func (b *Board) WithAttrs([]slog.Attr) slog.Handler { return b }

// WithGroup adds nothing either.
func (b *Board) WithGroup(string) slog.Handler { return b }
