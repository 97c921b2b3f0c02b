package audio

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/dsp"
)

const (
	captureChannels = 2 // a mono card gives the same on both
	// captureSeconds is how far the receiver may fall behind.
	captureSeconds = 4
	// watchEvery is the watchdog's pace. It counts its rounds and not the
	// time, so that it does not blame the card when the whole machine has slept.
	watchEvery = 250 * time.Millisecond
	// A missing card is looked for less and less often, because malgo leaks a
	// little memory at each look.
	absencePerRetry = 20
	slowestRetry    = 30 * time.Second
	// overrunQuiet is the least time between warnings of lost audio.
	overrunQuiet = time.Minute

	inputGone = "input card" // the name of that fault
)

// A capture is a card's input, which outlives the card's comings and goings.
type capture struct {
	ctx     context.Context
	log     *slog.Logger
	request cardRequest

	arrived, alive beat // for the reader, and for the watchdog
	mutex          sync.Mutex
	queue          ring
	lost           int64 // samples for which there was no room
	nextWarning    time.Time
}

func (s *source) openCard(name string, o Options) (stream, error) {
	c := newCapture(s.ctx, name, o)
	stop, err := c.request.start(c.ctx)
	var goneAt time.Time
	if err != nil && !o.Patient {
		return stream{}, err
	} else if err != nil {
		notice.Raise(c.log, inputGone, "waiting for the input, as "+err.Error())
		goneAt = time.Now()
	}
	s.name, s.card = "sound card "+c.request.name, c.request.name
	var watchdog sync.WaitGroup
	watchdog.Go(func() { c.keepOpen(stop, goneAt) })
	s.release = watchdog.Wait
	return stream{c, o.rateOrDefault(), captureChannels}, nil
}

// CardOf names the sound card that Open chose for a Source, if it is one.
func CardOf(opened Source) string {
	if s, ok := opened.(*source); ok {
		return s.card
	}
	return ""
}

func newCapture(ctx context.Context, name string, o Options) *capture {
	c := &capture{ctx: ctx, log: o.Log, arrived: newBeat(), alive: newBeat()}
	c.request = cardRequest{name: name, input: true, rate: o.rateOrDefault(), channels: captureChannels, exchange: c.receive}
	c.queue.samples = make([]float32, captureSeconds*captureChannels*c.request.rate)
	return c
}

func (c *capture) receive(samples []float32) {
	c.mutex.Lock()
	c.lost += int64(len(samples) - c.queue.put(samples))
	c.mutex.Unlock()
	c.arrived.send()
	c.alive.send()
}

func (c *capture) read(samples []float32) (int, error) {
	for {
		c.mutex.Lock()
		n := c.queue.take(samples[:len(samples)-len(samples)%captureChannels])
		c.mutex.Unlock()
		for i, sample := range samples[:n] {
			samples[i] = dsp.Tame(sample)
		}
		if n > 0 {
			return n, nil
		}
		select {
		case <-c.arrived:
		case <-c.ctx.Done():
			return 0, c.ctx.Err()
		}
	}
}

// keepOpen owns the card until the context ends. The time goneAt is zero while audio comes.
func (c *capture) keepOpen(stop func(), goneAt time.Time) {
	defer crash.Guard()
	if stop == nil {
		stop = c.reopen(goneAt)
	}
	for stop != nil {
		if c.awaitSound(slowStart) {
			if !goneAt.IsZero() {
				notice.Clear(c.log, inputGone, fmt.Sprintf("sound card %s is back", c.request.name))
				goneAt = time.Time{}
			}
			for c.awaitSound(deadAfter) {
				c.reportOverrun()
			}
		}
		stop()
		if goneAt.IsZero() && c.ctx.Err() == nil {
			notice.Raise(c.log, inputGone, fmt.Sprintf("sound card %s has gone; waiting for it to come back", c.request.name))
			goneAt = time.Now()
		}
		stop = c.reopen(goneAt)
	}
}

// awaitSound reports whether the card delivers before patience or the context ends.
func (c *capture) awaitSound(patience time.Duration) bool {
	for range patience / watchEvery {
		if blocking.Sleep(c.ctx, watchEvery) != nil {
			return false
		}
		if c.alive.heard() {
			return true
		}
	}
	return false
}

// reopen returns nil only when the context has ended.
func (c *capture) reopen(goneAt time.Time) (stop func()) {
	for c.ctx.Err() == nil {
		if stop, err := c.request.start(c.ctx); err == nil {
			return stop
		}
		_ = blocking.Sleep(c.ctx, max(watchEvery, min(time.Since(goneAt)/absencePerRetry, slowestRetry)))
	}
	return nil
}

func (c *capture) reportOverrun() {
	if time.Now().Before(c.nextWarning) {
		return
	}
	c.mutex.Lock()
	lost := c.lost
	c.lost = 0
	c.mutex.Unlock()
	if lost > 0 {
		c.nextWarning = time.Now().Add(overrunQuiet)
		c.log.Warn(fmt.Sprintf("%.2f s of audio was lost because the receiver cannot keep up; name a --mode, lower --rate, or close other programs",
			float64(lost)/float64(captureChannels*c.request.rate)))
	}
}
