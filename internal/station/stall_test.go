package station_test

import (
	"context"
	"io"
	"log/slog"
	"sync/atomic"
	"testing"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/notice"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
)

// A laggard is an output that takes longer than it should.
type laggard struct {
	*stationtest.Air
	perSample, drain time.Duration
}

func (l laggard) Write(ctx context.Context, samples []float32) error {
	return blocking.Sleep(ctx, l.perSample*time.Duration(len(samples)))
}

func (l laggard) Drain(ctx context.Context) error { return blocking.Sleep(ctx, l.drain) }

func lagging(output laggard, card bool) func(*station.RadioConfig, *stationtest.Air) {
	return func(config *station.RadioConfig, air *stationtest.Air) {
		air.Paced, output.Air = card, air
		config.Transmitter.Output = output
	}
}

func TestAStalledOutputUnkeysWithinSeconds(t *testing.T) {
	const usual = time.Millisecond
	for name, output := range map[string]laggard{
		"stuck":          {perSample: time.Minute},
		"crawling":       {perSample: 10 * usual},
		"never draining": {perSample: usual, drain: time.Hour},
	} {
		for kind, card := range map[string]bool{" card": true, " pipe": false} {
			t.Run(name+kind, func(t *testing.T) {
				simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
					must(t, rig.OfferFrame(frame(1), nil))
					time.Sleep(5 * time.Second)
					wantStory(t, rig, `\+\[F?]?!-`)
					wantLogged(t, rig, "output has stalled")
					wantLogged(t, rig, "1 frame not sent")
				}, onCard, lagging(output, card))
			})
		}
	}
}

func TestACardWithASlowClockAndALongDelayHasNotStalled(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		for range 100 {
			must(t, rig.OfferFrame(frame(1), nil))
		}
		must(t, rig.Finish())
		wantStory(t, rig, `\+\[F{100}]-`)
	}, onCard, lagging(laggard{perSample: 1010 * time.Microsecond, drain: 2500 * time.Millisecond}, true))
}

func TestUnkeyingIsTriedAgainOnTheWayOut(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.OfferFrame(frame(1), nil))
		time.Sleep(time.Second)
		must(t, rig.Stop())
		wantStory(t, rig, `\+\[F!-`)
		wantLogged(t, rig, "the radio is unkeyed")
	}, onCard, failing("unkey", 2))
}

func TestFramesThatWentOutBeforeAFailureCountAsSent(t *testing.T) {
	var dead atomic.Bool
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		events := rig.Subscribe("a client")
		for range 10 {
			must(t, rig.OfferFrame(frame(1), nil))
		}
		time.Sleep(4800 * time.Millisecond) // into the fifth
		dead.Store(true)
		time.Sleep(time.Second)
		if wantLogged(t, rig, "7 frames not sent"); len(events.Events) != 3 {
			t.Errorf("%d frames are shown as sent", len(events.Events))
		}
	}, onCard, failingWhile(&dead, "write"))
}

func TestAFailureToTransmitStandsUntilATransmissionWorks(t *testing.T) {
	for _, doing := range []string{"ready", "key", "write"} {
		t.Run(doing, func(t *testing.T) {
			var broken atomic.Bool
			board := &notice.Board{Terminal: slog.New(slog.NewTextHandler(io.Discard, nil))}
			simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
				for _, faults := range []int{1, 1, 0} {
					broken.Store(faults > 0)
					must(t, rig.OfferFrame(frame(1), nil))
					if time.Sleep(time.Minute); len(board.Faults()) != faults {
						t.Errorf("the faults are %v, want %d", board.Faults(), faults)
					}
				}
			}, onCard, failingWhile(&broken, doing), func(config *station.RadioConfig, _ *stationtest.Air) { config.Log = slog.New(board) })
		})
	}
}

func TestAChannelThatIsNeverClearIsAFaultWhileItLasts(t *testing.T) {
	board := &notice.Board{Terminal: slog.New(slog.NewTextHandler(io.Discard, nil))}
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		for _, faults := range []int{1, 0} {
			rig.Input.Carrier.Store(faults > 0)
			must(t, rig.OfferFrame(frame(1), nil))
			if time.Sleep(2 * time.Minute); len(board.Faults()) != faults {
				t.Errorf("the faults are %v, want %d", board.Faults(), faults)
			}
		}
	}, onCard, func(config *station.RadioConfig, _ *stationtest.Air) { config.Log = slog.New(board) })
}

func TestNothingStaleIsSentWhenPTTComesBack(t *testing.T) {
	var unplugged atomic.Bool
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		unplugged.Store(true)
		for range 10 {
			must(t, rig.OfferFrame(frame(1), nil))
			time.Sleep(time.Minute)
		}
		unplugged.Store(false)
		time.Sleep(time.Minute)
		wantStory(t, rig, `-`)
	}, onCard, failingWhile(&unplugged, "key", "unkey"))
}
