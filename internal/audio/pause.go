package audio

import (
	"context"
	"errors"
	"time"

	"markspace/internal/base/crash"
)

const (
	// pauseAfter is longer than a writer's buffer usually lasts (sox's, at 8 kHz,
	// is half a second), and leaves time to print within a second.
	pauseAfter = 600 * time.Millisecond

	// fetchFrames is enough that changing goroutines costs little.
	fetchFrames = 8192
)

// errPaused says that no samples have come for a while. More may follow.
var errPaused = errors.New("the audio has paused")

// A pauseWatcher gives errPaused, once, whenever its stream stops coming, as it
// does behind the squelch of rtl_fm. No decoder can be interrupted in its read,
// so the stream is read by a goroutine of its own.
type pauseWatcher struct {
	ctx     context.Context
	timer   *time.Timer
	asked   chan struct{}
	answers chan fetched

	waiting bool      // for an answer, since before the last errPaused
	ready   []float32 // what is left of the last answer
}

type fetched struct {
	samples []float32
	err     error
}

func watchForPauses(ctx context.Context, from stream) *pauseWatcher {
	w := &pauseWatcher{ctx: ctx, timer: time.NewTimer(pauseAfter), asked: make(chan struct{}, 1), answers: make(chan fetched, 1)}
	go w.fetch(from)
	return w
}

func (w *pauseWatcher) fetch(from stream) {
	defer crash.Guard()
	block := make([]float32, fetchFrames*from.channels)
	for {
		select {
		case <-w.asked:
			n, err := from.read(block)
			w.answers <- fetched{block[:n], err}
		case <-w.ctx.Done():
			return
		}
	}
}

func (w *pauseWatcher) read(samples []float32) (int, error) {
	if len(w.ready) == 0 {
		if err := w.await(); err != nil {
			return 0, err
		}
	}
	n := copy(samples, w.ready)
	w.ready = w.ready[n:]
	return n, nil
}

func (w *pauseWatcher) await() error {
	var paused <-chan time.Time
	if !w.waiting {
		w.asked <- struct{}{}
		w.timer.Reset(pauseAfter)
		w.waiting, paused = true, w.timer.C
	}
	select {
	case answer := <-w.answers:
		w.waiting, w.ready = false, answer.samples
		return answer.err
	case <-paused:
		return errPaused
	case <-w.ctx.Done():
		return w.ctx.Err()
	}
}
