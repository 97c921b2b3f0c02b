package station_test

import (
	"errors"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

// onOneRig sends every radio through the first one's Air.
func onOneRig() stationtest.Change {
	var shared *station.Transmitter
	return func(config *station.RadioConfig, air *stationtest.Air) {
		if shared == nil {
			onCard(config, air)
			shared, config.Transmitter.Rig = config.Transmitter, station.NewRig()
		}
		config.Transmitter = shared
	}
}

func simulateTwo(t *testing.T, second modem.Settings, change stationtest.Change, test func(t *testing.T, a, b *stationtest.Rig)) {
	synctest.Test(t, func(t *testing.T) {
		rigs := stationtest.StartSeveral(t, []modem.Settings{packet, second}, change)
		for _, rig := range rigs {
			rig.ChangeAccess(func(access *station.Access) { access.Persistence = 255 })
		}
		test(t, rigs[0], rigs[1])
	})
}

func TestRadiosOnOneRigTakeTurns(t *testing.T) {
	simulateTwo(t, rtty, onOneRig(), func(t *testing.T, a, b *stationtest.Rig) {
		must(t, a.SendFrame(t.Context(), frame(1), nil))
		time.Sleep(500 * time.Millisecond)
		must(t, b.SendText(t.Context(), "CQ"))
		if synctest.Wait(); !b.ChannelBusy() || b.Status().Keyed {
			t.Error("the second radio does not wait for the first")
		}
		for !b.Status().Keyed {
			time.Sleep(10 * time.Millisecond)
		}
		must(t, a.SendFrame(t.Context(), frame(2), nil))
		if synctest.Wait(); !a.Input.Muted.Load() {
			t.Error("the first radio listens to the second one's text")
		}
		time.Sleep(time.Minute)
		wantStory(t, a, `\+\[F\]\.-\+\[CQ~*\]\.-\+\[F\]\.-`)
	})
}

func TestARadioWaitsForACarrierThatOnlyItsNeighbourKnows(t *testing.T) {
	for name, c := range map[string]struct {
		change stationtest.Change
		waits  bool
	}{"on one rig": {onOneRig(), true}, "on two": {onCard, false}} {
		simulateTwo(t, modem.Settings{Mode: modem.G3RUH9600}, c.change, func(t *testing.T, a, b *stationtest.Rig) {
			b.Input.Carrier.Store(true)
			must(t, a.SendFrame(t.Context(), frame(1), nil))
			time.Sleep(10 * time.Second)
			if waited := a.Air.Story.String() == ""; waited != c.waits {
				t.Errorf("%s: it waited: %v", name, waited)
			}
			b.Input.Carrier.Store(false)
			time.Sleep(10 * time.Second)
			wantStory(t, a, regexp.QuoteMeta("+[F].-"))
		})
	}
}

func TestOneRadioFailsAndTheOtherGoesOn(t *testing.T) {
	for _, signalled := range []bool{false, true} {
		simulateTwo(t, packet, onCard, func(t *testing.T, a, b *stationtest.Rig) {
			b.Input.End(errors.New("the disk has gone"))
			synctest.Wait()
			must(t, a.SendFrame(t.Context(), frame(1), nil))
			time.Sleep(10 * time.Second)
			wantStory(t, a, regexp.QuoteMeta("+[F].-"))
			if b.SendFrame(t.Context(), frame(2), nil) == nil || !strings.Contains(a.Log.String(), "the other radios go on: the disk has gone") {
				t.Errorf("the failed radio takes frames, or the log is %q", a.Log)
			}
			if signalled {
				must(t, a.Stop())
			} else if err := a.Finish(); err == nil || err.Error() != "radio 1: the disk has gone" {
				t.Errorf("the station ended with %v", err)
			}
		})
	}
}

func TestARadioThatWaitsForACarrierDoesNotKeepTheRig(t *testing.T) {
	simulateTwo(t, rtty, onOneRig(), func(t *testing.T, a, b *stationtest.Rig) {
		b.Input.Carrier.Store(true)
		must(t, a.SendFrame(t.Context(), frame(1), nil))
		time.Sleep(time.Second)
		must(t, b.SendText(t.Context(), "BK"))
		time.Sleep(time.Minute)
		b.Input.Carrier.Store(false)
		time.Sleep(time.Minute)
		wantStory(t, a, `\+\[BK~*\]\.-\+\[F\]\.-`)
	})
}

func TestTrafficForARigThatCannotBeUnkeyedIsNotSentHoursLater(t *testing.T) {
	var unplugged atomic.Bool
	simulateTwo(t, rtty, both(onOneRig(), failingWhile(&unplugged, "key", "unkey")), func(t *testing.T, a, b *stationtest.Rig) {
		unplugged.Store(true)
		must(t, a.SendFrame(t.Context(), frame(1), nil))
		time.Sleep(time.Second)
		must(t, b.SendText(t.Context(), "CQ"))
		time.Sleep(time.Minute)
		unplugged.Store(false)
		time.Sleep(time.Minute)
		wantStory(t, a, `-`)
		wantLogged(t, b, "2 bytes of text not sent")
	})
}

func TestTheRigOfAFailedRadioIsUnkeyedWhileTheOthersGoOn(t *testing.T) {
	var unplugged atomic.Bool
	simulateTwo(t, packet, both(onCard, failingWhile(&unplugged, "unkey")), func(t *testing.T, a, _ *stationtest.Rig) {
		must(t, a.SendFrame(t.Context(), frame(1), nil))
		synctest.Wait()
		unplugged.Store(true)
		a.Input.End(errors.New("the hub is out"))
		time.Sleep(time.Minute)
		unplugged.Store(false)
		time.Sleep(time.Minute)
		wantStory(t, a, `\+.*-`)
	})
}

func TestRigsOnTheSidesOfAPipeShareOnlyItsTime(t *testing.T) {
	var unplugged atomic.Bool
	var left *station.Rig
	onSides := func(config *station.RadioConfig, air *stationtest.Air) {
		if onCard(config, air); left == nil {
			left = station.NewRig()
			config.Transmitter.Rig = left
		} else {
			config.Transmitter.Rig = left.Neighbour()
			failingWhile(&unplugged, "unkey")(config, air)
		}
	}
	simulateTwo(t, rtty, onSides, func(t *testing.T, a, b *stationtest.Rig) {
		b.Input.Carrier.Store(true)
		unplugged.Store(true)
		must(t, b.SendText(t.Context(), "CQ"))
		time.Sleep(time.Second)
		must(t, a.SendFrame(t.Context(), frame(1), nil))
		if synctest.Wait(); a.Status().Keyed || a.Input.Muted.Load() {
			t.Error("the first side is keyed, or deaf, while the second sends")
		}
		time.Sleep(time.Minute)
		wantStory(t, a, `\+\[F\]\.-`)
	})
}

func both(first, second stationtest.Change) stationtest.Change {
	return func(config *station.RadioConfig, air *stationtest.Air) { first(config, air); second(config, air) }
}

func TestStopUnkeysTheRigWhicheverRadioHasIt(t *testing.T) {
	for name, c := range map[string]struct {
		change stationtest.Change
		goesOn bool
	}{"on one rig": {onOneRig(), false}, "on two": {onCard, true}} {
		simulateTwo(t, rtty, c.change, func(t *testing.T, a, b *stationtest.Rig) {
			must(t, b.SendText(t.Context(), strings.Repeat("RY", 100)))
			time.Sleep(time.Second)
			a.Abort()
			if time.Sleep(time.Second); b.Status().Keyed != c.goesOn {
				t.Errorf("%s: the other radio is keyed: %v", name, !c.goesOn)
			}
		})
	}
}
