package station

import (
	"bytes"
	"slices"
	"sync"
	"time"
)

// maxEchoes bounds the frames remembered when an output takes them at full speed.
const maxEchoes = 1024

// An echoFilter knows our own frames when the sound system or the radio loops
// them back. Knowing them by content, and not by muting the receiver, means
// that a quick reply is never cut short.
type echoFilter struct {
	mutex    sync.Mutex
	expected []echo
}

type echo struct {
	frame []byte
	until time.Time
}

// expect notes a frame that may come back once, within the given time.
func (f *echoFilter) expect(frame []byte, within time.Duration) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.forgetOld()
	f.expected = slices.Delete(f.expected, 0, max(0, len(f.expected)+1-maxEchoes))
	f.expected = append(f.expected, echo{frame, time.Now().Add(within)})
}

func (f *echoFilter) isOurs(frame []byte) bool {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.forgetOld()
	at := slices.IndexFunc(f.expected, func(e echo) bool { return bytes.Equal(e.frame, frame) })
	if at >= 0 {
		f.expected = slices.Delete(f.expected, at, at+1)
	}
	return at >= 0
}

func (f *echoFilter) forgetOld() {
	now := time.Now()
	f.expected = slices.DeleteFunc(f.expected, func(e echo) bool { return now.After(e.until) })
}
