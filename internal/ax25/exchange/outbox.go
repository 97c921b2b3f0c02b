package exchange

import (
	"io"
	"log/slog"
	"sync"
)

const (
	// crowdedBytes is small, so that a slow reader is soon felt on its link.
	crowdedBytes = 4 << 10

	// maxOutboxBytes is over half an hour of a busy channel at 1200 Bd.
	maxOutboxBytes = 256 << 10

	// maxWarnings is how many different things are said about one client.
	maxWarnings = 16
)

// An Outbox holds what a Session has to say, so that it never waits for its
// client.
type Outbox struct {
	log    *slog.Logger
	warned map[string]bool

	mutex    sync.Mutex
	messages [][]byte
	bytes    int
	added    chan struct{}
	closed   chan struct{}
}

func newOutbox(log *slog.Logger) *Outbox {
	return &Outbox{log: log, warned: map[string]bool{}, added: make(chan struct{}, 1), closed: make(chan struct{})}
}

// Send queues a message, which reaches the client in one write. If the client
// is far behind, the whole message is dropped. That never happens to one that
// is sent while the Outbox is not Crowded.
func (o *Outbox) Send(message []byte) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.bytes > maxOutboxBytes {
		o.Warn("a client has stopped reading, and misses replies and monitored traffic until it reads again")
		return
	}
	o.messages, o.bytes = append(o.messages, message), o.bytes+len(message)
	select {
	case o.added <- struct{}{}:
	default:
	}
}

// Crowded reports whether data that can wait elsewhere should do so.
func (o *Outbox) Crowded() bool {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.bytes >= crowdedBytes
}

// Warn tells the operator, once, of something that the protocol has no way to
// tell the client.
func (o *Outbox) Warn(message string) {
	if !o.warned[message] && len(o.warned) < maxWarnings {
		o.warned[message] = true
		o.log.Warn(message)
	}
}

// writeTo delivers messages until the Outbox is closed. When stopped is closed
// it delivers what is left and hangs up.
func (o *Outbox) writeTo(client io.Writer, stopped <-chan struct{}, hangUp func()) {
	for {
		select {
		case <-o.added:
			o.drain(client)
		case <-o.closed:
			o.drain(client)
			return
		case <-stopped:
			o.drain(client)
			hangUp()
			return
		}
	}
}

// drain writes what is waiting. What a client that has gone does not take stays
// counted, so its links are soon no longer read.
func (o *Outbox) drain(client io.Writer) {
	o.mutex.Lock()
	messages := o.messages
	o.messages = nil
	o.mutex.Unlock()
	for _, message := range messages {
		if _, err := client.Write(message); err != nil {
			return
		}
		o.mutex.Lock()
		o.bytes -= len(message)
		o.mutex.Unlock()
	}
}
