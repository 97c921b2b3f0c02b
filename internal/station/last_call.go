package station

import (
	"context"
	"time"
)

// What a client wrote just before the input ended may still be on its way
// through a pty or socket. So the queue stays open until it has been quiet for
// a moment, though not for a client that never stops.
const (
	lastCallQuiet   = 200 * time.Millisecond
	longestLastCall = 5 * time.Second
)

// lastCall returns when the queue may be closed.
func (q *queue) lastCall(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, longestLastCall)
	defer cancel()
	for ctx.Err() == nil {
		select {
		case <-q.nextChange():
		case <-ctx.Done():
		case <-time.After(lastCallQuiet):
			return
		}
	}
}
