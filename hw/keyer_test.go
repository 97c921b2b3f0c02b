package hw

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"markspace/uart8250"
)

// A scope is a line that notes when it changes.
type scope struct {
	start   time.Time
	active  bool
	changes []time.Duration
	fault   error
}

func (s *scope) Set(active bool) error {
	if s.fault == nil && active != s.active {
		s.active, s.changes = active, append(s.changes, time.Since(s.start))
	}
	return s.fault
}

func (s *scope) Close() error { return nil }

func steady(level float32, length time.Duration) []float32 {
	return slices.Repeat([]float32{level}, int(length/keyerTick))
}

func TestKeyerKeepsTimeWhileTheWriterDawdles(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const characters, baud = 100, 45.45
		line := &scope{start: time.Now()}
		keyer := newKeyer(line)
		transmitter := must(uart8250.NewTransmitter(uart8250.Format{Baud: baud, Bits: 5, StopBits: 1.5}, keyerRate))
		for range characters {
			must(0, keyer.Write(t.Context(), transmitter.Send(nil, 0)))
			if queued := keyer.queued(); queued > keyerAhead+keyerBlock*keyerTick {
				t.Fatalf("%v is queued", queued)
			}
			time.Sleep(70 * time.Millisecond)
		}
		must(0, keyer.Drain(t.Context()))

		times := append(line.changes, time.Since(line.start)) //nolint:gocritic // the end is one more time to check
		if len(times) != 2*characters+1 {
			t.Fatalf("%d edges", len(line.changes))
		}
		for i, got := range times {
			bits := float64(i/2)*7.5 + float64(i%2)*6
			if want := time.Duration(bits / baud * float64(time.Second)); (got - want).Abs() > keyerTick {
				t.Errorf("edge %d came at %v, want %v", i, got, want)
			}
		}
	})
}

func TestKeyerReturnsToMarkOnEveryWayOut(t *testing.T) {
	for name, stop := range map[string]func(*Keyer) error{
		"Drain":   func(k *Keyer) error { return k.Drain(context.Background()) },
		"Discard": func(k *Keyer) error { k.Discard(); return nil },
		"Close":   (*Keyer).Close,
	} {
		synctest.Test(t, func(t *testing.T) {
			line := &scope{}
			keyer := newKeyer(line)
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			if err := keyer.Write(ctx, steady(uart8250.Space, time.Minute)); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("Write ended with %v", err)
			}
			must(0, stop(keyer))
			if time.Sleep(time.Minute); line.active || len(line.changes) != 2 {
				t.Errorf("after %s the line is %+v", name, line)
			}
		})
	}
}

func TestKeyerReportsADeadLineAndRecovers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line := &scope{fault: errors.New("unplugged")}
		keyer := newKeyer(line)
		wantError(t, keyer.Ready(), "unplugged")
		wantError(t, keyer.Write(t.Context(), steady(uart8250.Space, time.Second)), "unplugged")
		line.fault = nil
		must(0, errors.Join(keyer.Ready(), keyer.Write(t.Context(), steady(uart8250.Space, time.Second)), keyer.Drain(t.Context())))
		if len(line.changes) != 2 {
			t.Errorf("the line is %+v", line)
		}
	})
}
