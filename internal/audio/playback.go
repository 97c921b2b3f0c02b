package audio

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/dsp"
)

const (
	playbackQueue = 200 * time.Millisecond
	// converterDelay allows for what lies beyond the card's buffer: a
	// resampler, the USB bus and the converter itself.
	converterDelay = 20 * time.Millisecond
	// readyWithin is several of a healthy card's callbacks.
	readyWithin = 500 * time.Millisecond
	// fillingTime is long enough for a card to fill its buffer, and too short
	// for its clock to drift from ours.
	fillingTime = time.Second
)

// A playback is an Output to a card. The card runs all the time, playing
// silence between transmissions, so that none waits for it to start.
type playback struct {
	log     *slog.Logger
	request cardRequest
	start   func(context.Context) (stop func(), err error)
	stop    func() // nil while the card is gone
	called  beat

	mutex   sync.Mutex
	queue   ring
	playing bool  // the transmission's first sample has gone to the card
	silence int64 // samples of it that the card has taken since the last real one
	buffer  bufferGauge

	warnedOfGap bool
}

func newPlayback(name string, o Options) *playback {
	p := &playback{log: o.Log, called: newBeat()}
	p.request = cardRequest{name: name, rate: o.rateOrDefault(), channels: 1, exchange: p.supply}
	p.queue.samples = make([]float32, p.samplesIn(playbackQueue))
	p.start = func(ctx context.Context) (func(), error) {
		p.forgetBuffer()
		return p.request.start(ctx)
	}
	return p
}

// openFirst may leave a missing card to be looked for again before each transmission.
func (p *playback) openFirst(patient bool) (Output, error) {
	if err := p.open(); err != nil && !patient {
		return nil, err
	} else if err != nil {
		p.log.Warn("nothing can be sent for now, as " + err.Error())
	}
	return p, nil
}

func (p *playback) forgetBuffer() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.buffer = bufferGauge{}
}

func (p *playback) samplesIn(duration time.Duration) int64 {
	return int64(duration.Seconds() * float64(p.request.rate))
}

func (p *playback) Rate() int      { return p.request.rate }
func (p *playback) RealTime() bool { return true }

// open proves that the card plays, so that it fails now and not on the air.
func (p *playback) open() (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), slowStart)
	defer cancel()
	if p.stop, err = p.start(ctx); err != nil {
		return err
	}
	p.called.heard() // starting fills the buffer, which proves nothing
	return p.awaitCall(context.Background(), slowStart)
}

// A bufferGauge finds how large a buffer the card has granted, from how far its
// first calls run ahead of the clock.
type bufferGauge struct {
	first       time.Time
	taken, size time.Duration
}

func (g *bufferGauge) note(taken time.Duration) {
	if g.first.IsZero() {
		g.first = time.Now()
	}
	if elapsed := time.Since(g.first); elapsed < fillingTime {
		g.taken += taken
		g.size = max(g.size, g.taken-elapsed)
	}
}

// supply is the card's callback.
func (p *playback) supply(samples []float32) {
	p.mutex.Lock()
	p.buffer.note(time.Duration(len(samples)) * time.Second / time.Duration(p.request.rate))
	n := 0
	// A transmission that could not fill its first call waits for the next,
	// which gives its writer a head start.
	if p.playing || p.queue.length >= len(samples) {
		n = p.queue.take(samples)
	}
	if n > 0 {
		p.silence = 0
	}
	p.playing = p.playing || n > 0 || p.queue.length > 0
	p.silence += int64(len(samples) - n)
	p.mutex.Unlock()

	for i, sample := range samples[:n] {
		samples[i] = max(-1, min(dsp.Tame(sample), 1))
	}
	clear(samples[n:])
	p.called.send()
}

// awaitCall waits for the card's next callback, and gives the card up if none comes.
func (p *playback) awaitCall(ctx context.Context, patience time.Duration) error {
	if p.stop != nil {
		select {
		case <-p.called:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(patience):
			p.Close()
		}
	}
	return fmt.Errorf("sound card %s has stopped playing; check that it is plugged in", p.request.name)
}

func (p *playback) Ready() error {
	p.called.heard() // an old call says nothing about now
	if p.awaitCall(context.Background(), readyWithin) == nil {
		return nil
	}
	if err := p.open(); err != nil {
		return err
	}
	p.log.Info(fmt.Sprintf("sound card %s is back for output", p.request.name))
	return nil
}

func (p *playback) Write(ctx context.Context, samples []float32) error {
	if p.stop == nil {
		return p.awaitCall(ctx, 0)
	}
	for ctx.Err() == nil {
		p.mutex.Lock()
		ranDry := p.playing && p.queue.length == 0 && p.silence > 0
		samples = samples[p.queue.put(samples):]
		p.mutex.Unlock()
		if ranDry && !p.warnedOfGap {
			p.warnedOfGap = true
			p.log.Warn("a transmission had a gap because the computer is too busy; close other programs")
		}
		if len(samples) == 0 {
			return nil
		}
		if err := p.awaitCall(ctx, deadAfter); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Drain goes by the card's own clock: once it has taken as much silence as its
// buffer holds, the last sample has been pushed out at the other end. A sound
// server may hold more beyond that buffer, and is asked.
func (p *playback) Drain(ctx context.Context) error {
	if err := p.await(ctx, p.handedOver); err != nil {
		return err
	}
	var heardBy time.Time
	if ask := p.request.delay; ask != nil {
		delay, _ := blocking.Call(ctx, func() (time.Duration, error) { return ask(), nil }) // the end of ctx shows below
		heardBy = time.Now().Add(delay + converterDelay)
	}
	if err := p.await(ctx, p.finished); err != nil {
		return err
	}
	return blocking.Sleep(ctx, time.Until(heardBy))
}

func (p *playback) await(ctx context.Context, done func() bool) error {
	for !done() {
		if err := p.awaitCall(ctx, deadAfter); err != nil {
			return err
		}
	}
	return nil
}

func (p *playback) handedOver() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.queue.length == 0
}

// finished ends the transmission if all of it has left the card's buffer.
func (p *playback) finished() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.playing && p.silence < p.samplesIn(max(playbackLatency, p.buffer.size)+converterDelay) {
		return false
	}
	p.playing = false
	return true
}

func (p *playback) Discard() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.queue.length, p.playing = 0, false
}

func (p *playback) Close() error {
	if p.stop != nil {
		p.stop()
		p.stop = nil
	}
	p.Discard()
	return nil
}
