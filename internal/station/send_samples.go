package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"markspace/modem"
)

var errTestEnded = errors.New("the test has been stopped")

// A Test is one transmission of samples as they are, for trying PTT and setting levels.
type Test struct {
	Length time.Duration             // about as long as the samples last
	Next   func([]float32) []float32 // appends more of them, or none at the end

	err error // why it failed, once it is done
}

// SendTest queues a Test, and returns when it is over. It takes its turn on
// the rig, but does not wait for a clear channel. Abort ends it like any transmission.
func (r *Radio) SendTest(test Test) error {
	if r.sender == nil {
		return ErrNoOutput
	} else if longest := cmp.Or(r.sender.Timeout, PacketTimeout); test.Length > longest {
		return fmt.Errorf("a test of %v does not fit within the time-out of %v; raise --tx-timeout", test.Length, longest)
	}
	done := make(chan bool, 1)
	// No traffic is queued under empty settings, so none joins this transmission.
	err := r.queue.put(request{kind: sendTest, writer: r.NewWriter(), test: &test, done: func(sent bool) { done <- sent }}, modem.Settings{})
	if err != nil {
		return err
	}
	if sent := <-done; !sent && (test.err == nil || isCancelled(test.err)) {
		return errTestEnded
	}
	return test.err
}

func (t *transmission) sendTest(ctx context.Context) error {
	if err := t.awaitTurn(ctx); err != nil {
		return err
	}
	first, found := t.radio.queue.take(ctx, t.settings)
	if !found {
		return nil
	}
	err := t.sendSamples(ctx, *first.test)
	first.test.err = err
	first.finish(err == nil)
	return err
}

func (t *transmission) sendSamples(ctx context.Context, test Test) error {
	t.timeout = test.Length
	return t.onAir(ctx, func(ctx context.Context) error {
		for samples := test.Next(nil); len(samples) > 0; samples = test.Next(samples[:0]) {
			if err := t.play(ctx, samples); err != nil {
				return err
			}
		}
		return nil
	})
}

// SendSamples makes one transmission of about the given length, with all the
// safeguards of a Radio but no input or clients. Next appends more samples,
// or none at the end. When ctx ends it unkeys, which is no error.
func SendSamples(ctx context.Context, transmitter Transmitter, length time.Duration, next func([]float32) []float32, log *slog.Logger) error {
	radio := New(log, RadioConfig{Transmitter: &transmitter, Log: log}).radios[0]
	radio.queue.close()
	t := &transmission{sender: radio.sender, stopping: ctx}
	err := t.sendSamples(ctx, Test{Length: length, Next: next})
	if t.insistOnUnkeying(); ctx.Err() != nil {
		return nil
	}
	return err
}
