package station

import (
	"context"
	"log/slog"
	"time"
)

// SendSamples makes one transmission of about the given length, with all the
// safeguards of a Radio but no input or clients. Next appends more samples,
// or none at the end. When ctx ends it unkeys, which is no error.
func SendSamples(ctx context.Context, transmitter Transmitter, length time.Duration, next func([]float32) []float32, log *slog.Logger) error {
	radio := New(log, RadioConfig{Transmitter: &transmitter, Log: log}).radios[0]
	radio.queue.close()
	t := &transmission{sender: radio.sender, stopping: ctx, timeout: length}
	err := t.onAir(ctx, func(ctx context.Context) error {
		for samples := next(nil); len(samples) > 0; samples = next(samples[:0]) {
			if err := t.play(ctx, samples); err != nil {
				return err
			}
		}
		return nil
	})
	if t.insistOnUnkeying(); ctx.Err() != nil {
		return nil
	}
	return err
}
