package hw

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
)

const (
	keyerRate  = 8000 // Hz: edges fall within 0.06 ms, finer than the system's timers
	keyerTick  = time.Second / keyerRate
	keyerAhead = 200 * time.Millisecond // queued, to ride out a busy moment of the writer
	keyerBlock = keyerRate / 50         // samples queued at a time
)

// A Keyer shifts a rig's frequency through its FSK input, from a serial line.
// It takes the place of an audio output: it plays levels, negative for space
// and otherwise mark, in real time. Each edge is timed from the start of the
// transmission, so a late one does not delay those after it.
type Keyer struct {
	line PTT // active on space

	mu    sync.Mutex
	edges []edge    // not yet played, in order
	end   time.Time // of what has been written
	space bool      // the level there
	timer *time.Timer
	err   error // from the line, not yet reported
}

type edge struct {
	due   time.Time
	space bool
}

// OpenKeyer opens the line that spec names: rts:DEVICE, dtr:DEVICE or
// txd:DEVICE. The line rests at mark, and is asserted for space, as TxD is. A
// "!" in front inverts it.
func OpenKeyer(spec string) (*Keyer, error) {
	if err := CheckKeyer(spec); err != nil {
		return nil, err
	}
	kind, device, inverted := splitSpec(spec)
	line, err := openSerialSwitch(device, claim{line: Line(kind), purpose: "FSK keying", restHigh: inverted})
	if err != nil {
		return nil, err
	}
	return newKeyer(line), nil
}

// CheckKeyer reports whether OpenKeyer would understand spec. It opens nothing.
func CheckKeyer(spec string) error {
	if kind, device, _ := splitSpec(spec); device == "" || !slices.Contains([]Line{rts, dtr, txd}, Line(kind)) {
		return fmt.Errorf("FSK line %q is not understood; use rts:DEVICE, dtr:DEVICE or txd:DEVICE", spec)
	}
	return nil
}

func newKeyer(line PTT) *Keyer {
	keyer := &Keyer{line: newFailSafe(line)}
	keyer.timer = time.AfterFunc(keyerAhead, func() {
		defer crash.Guard()
		keyer.mu.Lock()
		defer keyer.mu.Unlock()
		keyer.play()
	})
	keyer.timer.Stop()
	return keyer
}

// Rate is the number of levels that Write takes for each second.
func (k *Keyer) Rate() int { return keyerRate }

// RealTime is true: a Keyer plays at the pace of the clock.
func (k *Keyer) RealTime() bool { return true }

// Ready reports whether the line can be driven, before the radio is keyed.
func (k *Keyer) Ready() error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if time.Now().Before(k.end) {
		return k.err
	}
	k.err = nil
	return k.rest()
}

// Write queues levels. It waits while about 200 ms of them are queued.
func (k *Keyer) Write(ctx context.Context, samples []float32) error {
	for block := range slices.Chunk(samples, keyerBlock) {
		if err := blocking.Sleep(ctx, k.queued()-keyerAhead); err != nil {
			return err
		}
		if err := k.queue(block); err != nil {
			return err
		}
	}
	return nil
}

// Drain waits until all levels have been played, and leaves the line at mark.
func (k *Keyer) Drain(ctx context.Context) error {
	if err := blocking.Sleep(ctx, k.queued()); err != nil {
		return err
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.play()
	if err := k.takeError(); err != nil {
		return err
	}
	return k.rest()
}

// Discard drops what is queued, and returns the line to mark.
func (k *Keyer) Discard() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.err = k.rest()
}

// Close returns the line to mark and lets go of it.
func (k *Keyer) Close() error {
	k.Discard()
	return k.line.Close()
}

func (k *Keyer) queued() time.Duration {
	k.mu.Lock()
	defer k.mu.Unlock()
	return max(0, time.Until(k.end))
}

func (k *Keyer) queue(levels []float32) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if err := k.takeError(); err != nil {
		return err
	}
	if now := time.Now(); k.end.Before(now) {
		k.end = now
	}
	for _, level := range levels {
		if space := level < 0; space != k.space {
			k.edges, k.space = append(k.edges, edge{k.end, space}), space
		}
		k.end = k.end.Add(keyerTick)
	}
	k.play()
	return nil
}

// play makes the edges that are due, and sets the timer for the next.
func (k *Keyer) play() {
	for len(k.edges) > 0 && k.err == nil {
		if wait := time.Until(k.edges[0].due); wait > 0 {
			k.timer.Reset(wait)
			return
		}
		k.err = k.line.Set(k.edges[0].space)
		k.edges = slices.Delete(k.edges, 0, 1)
	}
}

// takeError reports a failure of the line once, and drops what it has spoilt.
func (k *Keyer) takeError() error {
	err := k.err
	if err != nil {
		k.err = nil
		_ = k.rest() // most likely the same failure again
	}
	return err
}

func (k *Keyer) rest() error {
	k.timer.Stop()
	k.edges, k.end, k.space = k.edges[:0], time.Time{}, false
	return k.line.Set(false)
}
