package audio

import (
	"context"
	"os"
	"slices"
	"time"

	"markspace/internal/base/blocking"
)

const (
	// readerPoll is how often a pipe is looked at; nothing signals that it is empty.
	readerPoll = 10 * time.Millisecond
	// discardPatience is for a write to finish once there is room for it.
	discardPatience = 200 * time.Millisecond
)

func (r *recorder) AwaitReader(ctx context.Context) error {
	err := r.awaitPending(ctx)
	for err == nil && unread(r.pipe()) > 0 {
		err = blocking.Sleep(ctx, readerPoll)
	}
	return err
}

// pipe is the file that is written, if it is one. It may be nil.
func (r *recorder) pipe() *os.File {
	file, _ := r.writer.(*os.File)
	return file
}

// Discard takes back what a pipe's reader has not read, which would otherwise
// be played whenever that wakes up.
func (r *recorder) Discard() {
	if r.length == 0 { // a FIFO may still be being opened
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), discardPatience)
	defer cancel()
	stale := takeBack(r.pipe())
	for r.pending != nil && ctx.Err() == nil { // that has made room for more
		soon, cancel := context.WithTimeout(ctx, readerPoll)
		_ = r.awaitPending(soon) // a failure will show in the next write
		cancel()
		stale = append(stale, takeBack(r.pipe())...)
	}
	if len(stale) == 0 || r.pending != nil {
		return
	}
	// An unread header goes back, as does the rest of a frame that is half read, or the sides would
	// change places. One silent frame follows, by which AwaitReader can tell a reader that is still stalled.
	frameBytes := sampleBytes * r.channels
	keep := max(int64(len(stale))-r.length, int64(len(stale)%frameBytes))
	r.length += keep + int64(frameBytes-len(stale))
	r.data = slices.Concat(stale[:keep], make([]byte, frameBytes))
	r.begin(r.writeData)
	_ = r.awaitPending(ctx) // likewise
}
