package station_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/stationtest"
)

func TestStopRefusesAWriterUntilItPauses(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		writer := rig.NewWriter()
		for range 5 {
			must(t, writer.OfferFrame(frame(1), nil))
		}
		time.Sleep(4 * time.Second) // with frames still to go, this is no pause
		rig.Abort()
		for range 60 {
			if err := writer.OfferFrame(frame(2), nil); !errors.Is(err, station.ErrAborted) {
				t.Fatalf("the writer was told %v", err)
			}
			time.Sleep(time.Second)
		}
		wantStory(t, rig, `\+\[FFFF!-`)
		wantLogged(t, rig, "cut short; dropped 1 frame")
		time.Sleep(station.WriterPause)
		must(t, writer.OfferFrame(frame(3), nil))
	}, onCard)
}

func TestStopSparesOtherWritersAndItsOwn(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		idle, stopping := rig.NewWriter(), rig.NewWriter()
		must(t, stopping.SendText(t.Context(), "AAAAAAAAAA"))
		time.Sleep(450 * time.Millisecond)
		stopping.AbortOwn()
		must(t, stopping.SendText(t.Context(), "B"))
		must(t, idle.SendText(t.Context(), "C"))
		must(t, rig.NewWriter().SendText(t.Context(), "D"))
		must(t, rig.Finish())
		wantStory(t, rig, `\+\[AA!-\+\[BCD~*]\.-`)
	}, onCard)
}

func TestStopEndsATextThatIsLongerThanTheQueue(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		time.AfterFunc(time.Second, rig.Abort)
		if rig.SendText(t.Context(), strings.Repeat("E", 80_000)) == nil {
			t.Error("all of it was taken")
		}
		time.Sleep(time.Minute)
		wantStory(t, rig, `\+\[E+!-`)
	}, onCard)
}

func TestStopWhileTheCardGetsReadyKeysNothing(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.SendText(t.Context(), "CQ"))
		time.Sleep(time.Second)
		rig.Abort()
		time.Sleep(time.Minute)
		wantStory(t, rig, "")
	}, onCard, func(_ *station.RadioConfig, air *stationtest.Air) {
		air.Fault = func(doing string) error {
			if doing == "ready" {
				time.Sleep(3 * time.Second)
			}
			return nil
		}
	})
}

func TestFramesThatWentOutBeforeAStopCountAsSent(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		events, outcomes := rig.Subscribe("a client"), make(chan bool, 10)
		for range cap(outcomes) {
			must(t, rig.OfferFrame(frame(1), func(sent bool) { outcomes <- sent }))
		}
		time.Sleep(4800 * time.Millisecond) // into the fifth
		rig.Abort()
		time.Sleep(time.Second)
		if len(events.Events) != 3 || len(outcomes) != cap(outcomes) {
			t.Errorf("%d frames are shown as sent, and %d accounted for", len(events.Events), len(outcomes))
		}
	}, onCard)
}
