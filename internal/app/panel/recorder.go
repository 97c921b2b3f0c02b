package panel

import (
	"sync"

	"markspace/internal/audio/iq"
)

// traceSeconds is how much of the demodulator's output is kept: all the bits
// of a picture, even in slow Morse.
const traceSeconds = 6

// A recorder is the station.Scope. On the receiver's goroutine it only copies
// the signal into rings; the pictures are made from those elsewhere.
type recorder struct {
	mutex     sync.Mutex
	audioRate int
	traceRate float64
	audio     ring[float32]
	trace     ring[tracePoint]
	skimmed   iq.Bandscope // has a lock of its own
}

type tracePoint struct {
	level   float32
	decided bool
}

func (r *recorder) Retuned(audioRate int, traceRate float64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.audioRate, r.traceRate = audioRate, traceRate
	r.audio.resize(fftLength(audioRate))
	r.trace.resize(int(traceSeconds*traceRate) + 1)
}

func (r *recorder) Audio(samples []float32) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, sample := range samples {
		r.audio.add(sample)
	}
}

// IQ implements station.BandScope.
func (r *recorder) IQ(samples []float32) { r.skimmed.Take(samples) }

func (r *recorder) Trace(level float32, decided bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.trace.add(tracePoint{level, decided})
}

// A recording is a copy of what a recorder holds.
type recording struct {
	audioRate int
	audio     []float32
	trace     []tracePoint
}

// copyTo fills in the audio and the last seconds of the trace.
func (r *recorder) copyTo(taken *recording, seconds float64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	taken.audioRate = r.audioRate
	taken.audio = r.audio.appendLast(taken.audio[:0], len(r.audio.items))
	taken.trace = r.trace.appendLast(taken.trace[:0], int(seconds*r.traceRate))
}

// A ring keeps the latest items.
type ring[Item any] struct {
	items  []Item
	oldest int
}

func (r *ring[Item]) resize(length int) {
	if length != len(r.items) {
		*r = ring[Item]{items: make([]Item, length)}
	}
}

func (r *ring[Item]) add(item Item) {
	r.items[r.oldest] = item
	if r.oldest++; r.oldest == len(r.items) {
		r.oldest = 0
	}
}

func (r *ring[Item]) appendLast(dst []Item, count int) []Item {
	if wrapped := min(count, len(r.items)) - r.oldest; wrapped > 0 {
		dst, count = append(dst, r.items[len(r.items)-wrapped:]...), r.oldest
	}
	return append(dst, r.items[r.oldest-min(count, r.oldest):r.oldest]...)
}
