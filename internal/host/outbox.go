package host

import (
	"sync"
	"time"

	"markspace/internal/station"
)

const (
	// crowdedBytes is small, so that a slow reader is soon felt on its link.
	crowdedBytes = 4 << 10

	// maxOutboxBytes is over half an hour of a busy channel at 1200 Bd.
	maxOutboxBytes = 256 << 10
)

// An outbox holds what a protocol has to say, so that it never waits for its client.
type outbox struct {
	sync.Mutex
	messages  [][]byte
	bytes     int
	stalled   bool // a message has been dropped since it was last empty
	added     chan struct{}
	lastWrite time.Time
}

// Send queues a message, which reaches the client in one write. If the client
// is far behind, the whole message is dropped. That never happens to one that
// is sent while the Session is not Crowded.
func (s *Session) Send(message []byte) {
	o := &s.outbox
	o.Lock()
	defer o.Unlock()
	switch {
	case len(message) == 0:
	case o.bytes <= maxOutboxBytes:
		o.messages, o.bytes, o.stalled = append(o.messages, message), o.bytes+len(message), o.stalled && o.bytes > 0
		select {
		case o.added <- struct{}{}:
		default:
		}
	case !o.stalled:
		o.stalled = true
		s.Warn("a client has stopped reading, and misses replies and monitored traffic until it reads again")
	}
}

// Crowded reports whether data that can wait elsewhere should do so.
func (s *Session) Crowded() bool {
	s.outbox.Lock()
	defer s.outbox.Unlock()
	return s.outbox.bytes >= crowdedBytes
}

// A feed is what the writer watches besides the outbox. Either of its channels
// may be nil, and one is closed when the station has stopped.
type feed struct {
	events  <-chan station.Event // taken only as fast as the client reads
	show    func(station.Event) []byte
	stopped <-chan struct{}
	cancel  func()
}

// write delivers output until the session is over, and hangs up if the station
// stops first. It leaves the connection open if it fails: the client may have
// written more before it went.
func (s *Session) write(news feed, over <-chan struct{}) {
	defer news.cancel()
	for running := true; running; {
		var event station.Event
		select {
		case <-s.outbox.added:
		case event, running = <-news.events:
			if running {
				s.Send(news.show(event))
			}
		case _, running = <-news.stopped:
		case <-over:
			s.drain()
			return
		}
		if !s.drain() {
			return
		}
	}
	_ = s.conn.Close() // only to end the reading
}

// drain writes what is waiting. What a client that has gone does not take stays
// counted, so its links are soon no longer read.
func (s *Session) drain() (written bool) {
	o := &s.outbox
	o.Lock()
	messages := o.messages
	o.messages = nil
	o.Unlock()
	for _, message := range messages {
		if s.Gap != nil {
			time.Sleep(s.Gap(message) - time.Since(o.lastWrite))
		}
		if _, err := s.conn.Write(message); err != nil {
			return false
		}
		o.Lock()
		o.bytes, o.lastWrite = o.bytes-len(message), time.Now()
		o.Unlock()
	}
	return true
}
