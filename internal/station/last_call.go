package station

import (
	"context"
	"time"
)

// What a client wrote just before the input ended may still be on its way
// through a pty or socket, or held back there by a full queue. So the queue
// stays open until it has been quiet for a moment, though not for a client
// that never stops.
const (
	lastCallQuiet    = 200 * time.Millisecond
	longestLastCall  = 5 * time.Second
	longestWhileHeld = time.Minute
)

// lastCall returns when the queue may be closed.
func (q *queue) lastCall(ctx context.Context) {
	for began, longest := time.Now(), longestLastCall; time.Since(began) < longest; {
		// A writer is not held in the instant between two frames, so one look is not enough.
		wasHeld := q.holdsBack()
		if wasHeld {
			longest = longestWhileHeld
		}
		select {
		case <-q.nextChange():
		case <-ctx.Done():
			return
		case <-time.After(lastCallQuiet):
			if !wasHeld && !q.holdsBack() {
				return
			}
		}
	}
}

// holdsBack reports whether a writer waits, or has been turned away since the last call.
func (q *queue) holdsBack() bool { return q.turnedAway.Swap(false) || q.heldBack.Load() > 0 }
