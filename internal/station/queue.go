package station

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"markspace/modem"
)

const (
	maxFrames    = 256
	maxTextBytes = 64 << 10

	// lockoutQuiet is how long writers must leave off after a time-out. Without
	// it, whatever held the transmitter would key it again at once.
	lockoutQuiet = 5 * time.Second
)

type requestKind uint8

const (
	sendFrame requestKind = iota
	sendChar
	sendCode
	holdKey
	releaseKey
	sendTest
)

// A request is one thing for the transmitter to do.
type request struct {
	kind     requestKind
	writer   *Writer
	char     rune   // or the code
	data     []byte // the frame
	test     *Test
	done     func(sent bool) // may be nil
	deadline time.Time       // for beginning to send it; zero: none
	settings *modem.Settings // neighbours with equal settings share them
}

// finish is called once for each request that was queued.
func (r request) finish(sent bool) {
	r.writer.finishOne()
	if r.done != nil {
		r.done(sent)
	}
}

// A Backlog is what waits to be sent.
type Backlog struct {
	Frames     int
	FrameBytes int
	TextBytes  int
}

// count adds a request to the backlog, or with a sign of -1 takes it off.
func (b *Backlog) count(r request, sign int) {
	switch r.kind {
	case sendFrame:
		b.Frames += sign
		b.FrameBytes += sign * len(r.data)
	case sendChar:
		b.TextBytes += sign * utf8.RuneLen(r.char)
	case sendCode:
		b.TextBytes += sign
	}
}

// HasRoomFor reports whether text could be queued without waiting.
func (b Backlog) HasRoomFor(text string) bool { return b.TextBytes+len(text) <= maxTextBytes }

func (b Backlog) empty() bool { return b == Backlog{} }

func (b Backlog) String() string {
	frames, text := counted(b.Frames, "frame"), counted(b.TextBytes, "byte")+" of text"
	switch {
	case b.Frames == 0:
		return text
	case b.TextBytes == 0:
		return frames
	}
	return frames + " and " + text
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

// A queue holds the requests of all clients in order of arrival. It has many
// writers and one reader.
type queue struct {
	mutex       sync.Mutex
	requests    []request
	waiting     Backlog
	settings    *modem.Settings // of the latest request
	closed      bool
	lockedUntil time.Time
	changed     chan struct{} // closed and replaced at each change
	aborts      int
	interrupt   context.CancelFunc // ends what the reader is doing

	heldBack   atomic.Int32 // writers that wait for room
	turnedAway atomic.Bool  // one that cannot wait has found no room, and will try again
}

func newQueue() *queue {
	return &queue{settings: new(modem.Settings), changed: make(chan struct{}), interrupt: func() {}}
}

// announce wakes all who wait. The caller holds the mutex.
func (q *queue) announce() {
	close(q.changed)
	q.changed = make(chan struct{})
}

func (q *queue) nextChange() <-chan struct{} {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.changed
}

func (q *queue) put(r request, settings modem.Settings) error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	after := q.waiting
	after.count(r, +1)
	now := time.Now()
	r.writer.noteBusy(now)
	switch {
	case q.closed:
		return ErrStopped
	case r.writer.runAborts != q.aborts:
		return ErrAborted
	case now.Before(q.lockedUntil):
		q.lockedUntil = now.Add(lockoutQuiet)
		return ErrTimedOut
	case after.Frames > maxFrames || after.TextBytes > maxTextBytes || len(q.requests) >= maxFrames+maxTextBytes:
		q.turnedAway.Store(true)
		return ErrFull
	}
	if *q.settings != settings {
		q.settings = new(settings)
	}
	r.settings = q.settings
	r.writer.unfinished++
	q.requests, q.waiting = append(q.requests, r), after
	q.announce()
	return nil
}

// peek returns the first request without taking it. It waits for one until
// ctx ends, the queue is closed, or patience fires; nil never does.
func (q *queue) peek(ctx context.Context, patience <-chan time.Time) (first request, found bool) {
	for ctx.Err() == nil {
		q.mutex.Lock()
		if found = len(q.requests) > 0; found {
			first = q.requests[0]
		}
		changed, closed := q.changed, q.closed
		q.mutex.Unlock()
		if found || closed {
			break
		}
		select {
		case <-changed:
		case <-ctx.Done():
		case <-patience:
			return request{}, false
		}
	}
	return first, found
}

// startsWith reports whether the first request was queued under these settings.
func (q *queue) startsWith(settings *modem.Settings) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return len(q.requests) > 0 && q.requests[0].settings == settings
}

// take removes the first request if it was queued under these settings. Once
// ctx has been interrupted, what is queued is for the next transmission.
func (q *queue) take(ctx context.Context, settings *modem.Settings) (request, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if ctx.Err() != nil || len(q.requests) == 0 || q.requests[0].settings != settings {
		return request{}, false
	}
	first := q.requests[0]
	q.requests[0], q.requests = request{}, q.requests[1:]
	q.waiting.count(first, -1)
	q.announce()
	return first, true
}

// putBack returns frames that were taken but did not get out, ahead of the rest.
func (q *queue) putBack(requests ...request) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.requests = slices.Concat(requests, q.requests)
	for _, r := range requests {
		q.waiting.count(r, +1)
	}
}

// interruptible returns a context for the reader that the next abort ends.
func (q *queue) interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	ctx, q.interrupt = context.WithCancel(ctx)
	return ctx, q.interrupt
}

// abort empties the queue, interrupts the reader and ends the writers' runs,
// all in one step, so that nothing slips in between.
func (q *queue) abort(spared *Writer) Backlog {
	q.mutex.Lock()
	if q.aborts++; spared != nil {
		spared.runAborts = q.aborts
	}
	q.interrupt()
	gone := q.remove(everything)
	q.mutex.Unlock()
	return abandon(gone)
}

func everything(request) bool { return true }

func (q *queue) clear() Backlog { return q.drop(everything) }

func (q *queue) clearText() Backlog {
	return q.drop(func(r request) bool { return r.kind == sendChar || r.kind == sendCode })
}

func (q *queue) drop(unwanted func(request) bool) Backlog {
	var gone []request
	q.mutex.Lock()
	if slices.ContainsFunc(q.requests, unwanted) {
		gone = q.remove(unwanted)
	}
	q.mutex.Unlock()
	return abandon(gone)
}

// remove takes requests off the queue. The caller holds the mutex.
func (q *queue) remove(unwanted func(request) bool) (gone []request) {
	var kept []request
	for _, r := range q.requests {
		if unwanted(r) {
			gone = append(gone, r)
			q.waiting.count(r, -1)
		} else {
			kept = append(kept, r)
		}
	}
	q.requests = kept
	q.announce()
	return gone
}

// abandon finishes requests that will not be sent, and counts them.
func abandon(requests []request) (dropped Backlog) {
	for _, r := range requests {
		dropped.count(r, +1)
		r.finish(false)
	}
	return dropped
}

// lockOut refuses requests until the writers have been quiet for a while.
func (q *queue) lockOut() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.lockedUntil = time.Now().Add(lockoutQuiet)
}

// close refuses further requests. Those that wait can still be taken.
func (q *queue) close() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.closed = true
	q.announce()
}

func (q *queue) isClosed() bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.closed
}

func (q *queue) backlog() Backlog {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.waiting
}
