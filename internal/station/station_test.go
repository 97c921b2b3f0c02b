package station_test

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

var (
	packet = modem.Settings{Mode: modem.AFSK1200}
	rtty   = modem.Settings{Mode: modem.RTTY}
)

func frame(mark byte) []byte { return bytes.Repeat([]byte{mark}, 150) } // one second at 1200 Bd

func onCard(config *station.RadioConfig, air *stationtest.Air) {
	air.Paced, air.Keyed, config.Transmitter.PTT = true, true, air
}

func failing(doing string, times int) func(*station.RadioConfig, *stationtest.Air) {
	return func(_ *station.RadioConfig, air *stationtest.Air) {
		air.Fault = func(now string) error {
			if now != doing || times == 0 {
				return nil
			}
			times--
			return errors.New("the cable is out")
		}
	}
}

func failingWhile(broken *atomic.Bool, doings ...string) func(*station.RadioConfig, *stationtest.Air) {
	return func(_ *station.RadioConfig, air *stationtest.Air) {
		air.Fault = func(doing string) error {
			if broken.Load() && slices.Contains(doings, doing) {
				return errors.New("the cable is out")
			}
			return nil
		}
	}
}

// simulate runs a test in simulated time, where sleeping costs nothing.
func simulate(t *testing.T, settings modem.Settings, test func(*testing.T, *stationtest.Rig), changes ...func(*station.RadioConfig, *stationtest.Air)) {
	synctest.Test(t, func(t *testing.T) {
		rig := stationtest.Start(t, settings, changes...)
		rig.ChangeAccess(func(access *station.Access) { access.Persistence = 255 })
		test(t, rig)
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantStory(t *testing.T, rig *stationtest.Rig, pattern string) {
	t.Helper()
	if story := rig.Air.Story.String(); !regexp.MustCompile("^" + pattern + "$").MatchString(story) {
		t.Errorf("the radio did %q, want %s", story, pattern)
	}
}

func wantLogged(t *testing.T, rig *stationtest.Rig, text string) {
	t.Helper()
	if count := strings.Count(rig.Log.String(), text); count != 1 {
		t.Errorf("%q was said %d times in:\n%s", text, count, rig.Log)
	}
}

func TestFramesQueuedTogetherShareATransmissionAndUnkeyAfterTheLastSample(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		acknowledged := make(chan string, 3)
		for mark := range byte(3) {
			must(t, rig.SendFrame(t.Context(), frame(mark), func(sent bool) {
				if sent {
					acknowledged <- rig.Air.Story.String()
				}
			}))
		}
		if story := <-acknowledged; story != "+[FFF].-" {
			t.Errorf("acknowledged when the radio had done %q", story)
		}
	}, onCard)
}

func TestWeWaitForTheCarrierUnlessFullDuplex(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		rig.Input.Carrier.Store(true)
		must(t, rig.OfferFrame(frame(1), nil))
		time.Sleep(5 * time.Minute)
		wantStory(t, rig, "")
		wantLogged(t, rig, "for a clear channel")
		rig.Input.Carrier.Store(false)
		time.Sleep(time.Minute)
		wantStory(t, rig, `\[F]`)

		rig.Input.Carrier.Store(true)
		rig.ChangeAccess(func(access *station.Access) { access.FullDuplex = true })
		must(t, rig.OfferFrame(frame(2), nil))
		time.Sleep(time.Minute)
		wantStory(t, rig, `\[F]\[F]`)
	})
}

func TestPersistenceSetsTheMeanWait(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		rig.ChangeAccess(func(access *station.Access) { *access = station.Access{Persistence: 63, SlotTime: time.Second} })
		const tries = 2000
		var waited time.Duration
		for range tries {
			start := time.Now()
			must(t, rig.OfferFrame(frame(1), nil))
			<-rig.Air.Frames
			waited += time.Since(start)
			time.Sleep(time.Minute)
		}
		// One slot in four is taken, so three pass on average; the bounds are six deviations out.
		if mean := waited.Seconds() / tries; mean < 2.5 || mean > 3.5 {
			t.Errorf("the mean wait is %.2f slots, want 3", mean)
		}
	}, onCard)
}

func TestALongQueueIsSplitByTheTimeoutAndLosesNothing(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		for count := range 300 {
			must(t, rig.SendFrame(t.Context(), frame(byte(count)), nil))
			if waiting := rig.Status().Waiting.Frames; waiting > 256 {
				t.Fatalf("%d frames are waiting", waiting)
			}
		}
		must(t, rig.Finish())
		wantStory(t, rig, `(\+\[F{1,119}]\.-){3}`)
		for count := range 300 {
			if got := <-rig.Air.Frames; got[0] != byte(count) {
				t.Fatalf("frame %d came in place %d", got[0], count)
			}
		}
	}, onCard)
}

func TestAWriterThatIsHeldBackAtTheEndOfTheInputLosesNothing(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		const frames = 256 + 20
		go func() {
			for range frames {
				if err := rig.SendFrame(t.Context(), frame(1), nil); err != nil {
					t.Error(err)
				}
			}
		}()
		must(t, rig.Finish())
		if sent := len(rig.Air.Frames); sent != frames {
			t.Errorf("%d of %d frames were sent", sent, frames)
		}
		wantLogged(t, rig, "the limit of 256 frames")
	}, onCard)
}

func TestAWriterThatKeepsOfferingAtTheEndOfTheInputLosesNothing(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		const frames = 256 + 20
		go func() {
			for range frames {
				for errors.Is(rig.OfferFrame(frame(1), nil), station.ErrFull) {
					time.Sleep(50 * time.Millisecond)
				}
			}
		}()
		must(t, rig.Finish())
		if sent := len(rig.Air.Frames); sent != frames {
			t.Errorf("%d of %d frames were sent", sent, frames)
		}
	}, onCard)
}

func TestAWriterThatNeverStopsDoesNotPreventTheEnd(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		refusal := make(chan error, 1)
		go func() {
			var err error
			for err == nil {
				err = rig.SendFrame(t.Context(), frame(1), nil)
			}
			refusal <- err
		}()
		must(t, rig.Finish())
		if err := <-refusal; !errors.Is(err, station.ErrStopped) {
			t.Errorf("the writer was told %v", err)
		}
	}, onCard)
}

func TestTheQueuesHaveLimits(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		rig.Input.Carrier.Store(true)
		for range 256 {
			must(t, rig.OfferFrame(frame(1), nil))
		}
		if err := rig.OfferFrame(frame(1), nil); !errors.Is(err, station.ErrFull) {
			t.Errorf("frame 257: %v", err)
		}
		must(t, rig.Tune(rtty))
		var written atomic.Int64
		go func() {
			for rig.SendText(t.Context(), "E") == nil {
				written.Add(1)
			}
		}()
		synctest.Wait()
		if written.Load() != 64<<10 {
			t.Errorf("the writer was held back after %d bytes", written.Load())
		}
		must(t, rig.Stop())
		wantLogged(t, rig, "256 frames and 65536 bytes of text left unsent")
	})
}

func TestWhatCannotBeSentIsRefused(t *testing.T) {
	simulate(t, modem.Settings{}, func(t *testing.T, rig *stationtest.Rig) {
		if err := rig.OfferFrame(frame(1), nil); !errors.Is(err, modes.ErrGuessedMode) {
			t.Errorf("in auto: %v", err)
		}
		must(t, rig.Tune(packet))
		if err := rig.SendText(t.Context(), "HI"); !errors.Is(err, station.ErrWrongMode) {
			t.Errorf("text in packet: %v", err)
		}
		for _, size := range []int{0, 3, 2049} {
			if err := rig.OfferFrame(make([]byte, size), nil); err == nil {
				t.Errorf("a frame of %d bytes was taken", size)
			}
		}
		must(t, rig.Finish())
		wantStory(t, rig, "")
	})
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		if err := rig.OfferFrame(frame(1), nil); !errors.Is(err, station.ErrNoOutput) {
			t.Errorf("without an output: %v", err)
		}
	}, func(config *station.RadioConfig, _ *stationtest.Air) { config.Transmitter = nil })
}

func TestSlowTypingIsFilledAndUnkeysWhenIdle(t *testing.T) {
	for name, change := range map[string]func(*station.RadioConfig, *stationtest.Air){
		"card": func(_ *station.RadioConfig, air *stationtest.Air) { air.Paced = true },
		"file": func(*station.RadioConfig, *stationtest.Air) {},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
				for _, key := range []string{"é", "B", "é"} {
					must(t, rig.SendText(t.Context(), key))
					time.Sleep(time.Second)
				}
				must(t, rig.SendCodes(t.Context(), []byte{31}))
				if !rig.Input.Muted.Load() {
					t.Error("we hear our own text")
				}
				time.Sleep(3 * time.Second)
				wantStory(t, rig, `\[é~{5,10}B~{8,10}é~{8,10}\{1f}~{20}]`)
				wantLogged(t, rig, "has no 'é'")
				if rig.Input.Muted.Load() {
					t.Error("the receiver stays deaf")
				}
			}, change)
		})
	}
}

func TestHeldTextIdlesUntilItsEnd(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.EndText(t.Context())) // left over, and harmless
		must(t, rig.BeginText(t.Context()))
		time.Sleep(10 * time.Second)
		must(t, rig.SendText(t.Context(), "TU"))
		must(t, rig.EndText(t.Context()))
		time.Sleep(time.Second)
		wantStory(t, rig, `\+\[~{90,100}TU]\.-`)
	}, onCard)
}

func TestAChangeOfModeEndsHeldText(t *testing.T) {
	for _, next := range []modem.Settings{packet, {Mode: modem.Auto}, {Mode: modem.CW}} {
		simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
			must(t, rig.BeginText(t.Context()))
			must(t, rig.SendText(t.Context(), "CQ"))
			must(t, rig.Tune(next))
			time.Sleep(5 * time.Second)
			wantStory(t, rig, `\+\[CQ~+]\.-`)
		}, onCard)
	}
}

func TestHeldTextOutlastsRetuning(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.BeginText(t.Context()))
		must(t, rig.SendText(t.Context(), "CQ"))
		must(t, rig.Tune(modem.Settings{Mode: modem.RTTY, Baud: 75}))
		must(t, rig.SendText(t.Context(), "DE"))
		time.Sleep(10 * time.Second)
		must(t, rig.Tune(rtty))
		must(t, rig.EndText(t.Context()))
		time.Sleep(time.Second)
		wantStory(t, rig, `\+\[CQ]\[DE~{80,100}]\.-`)
	}, onCard)
}

func TestRetuningDoesNotPutOffTheTimeOut(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.BeginText(t.Context()))
		for minute := range 10 {
			must(t, rig.Tune(modem.Settings{Mode: modem.RTTY, Baud: float64(50 + minute)}))
			must(t, rig.SendText(t.Context(), "K"))
			time.Sleep(time.Minute + time.Second)
		}
		wantStory(t, rig, `\+\[](\[K~+]){10}\.-`)
		wantLogged(t, rig, "timed out")
	}, onCard)
}

func TestAHoldDoesNotComeBackWithItsMode(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.BeginText(t.Context()))
		must(t, rig.Tune(packet)) // in which EndText is refused
		time.Sleep(time.Second)
		must(t, rig.Tune(rtty))
		time.Sleep(5 * time.Second)
		wantStory(t, rig, `\+\[~+]\.-`)
	}, onCard)
}

func TestEndlessTextTimesOutAndStaysOff(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		var err error
		for range 3600 {
			err = rig.SendText(t.Context(), "RYRYRYRYRYRY")
			time.Sleep(time.Second)
		}
		if !errors.Is(err, station.ErrTimedOut) {
			t.Errorf("the last write got %v", err)
		}
		wantStory(t, rig, `\+\[[RY]+]\.-`)
		if keys := len(rig.Air.Story.String()); keys < 5990 || keys > 6010 {
			t.Errorf("%d keys were sent, want ten minutes of them", keys)
		}
		wantLogged(t, rig, "timed out")
		time.Sleep(10 * time.Second)
		must(t, rig.SendText(t.Context(), "K"))
	}, onCard)
}

func TestEveryWayOutUnkeys(t *testing.T) {
	for name, c := range map[string]struct {
		change     func(*station.RadioConfig, *stationtest.Air)
		act        func(*stationtest.Rig) error
		story, log string
	}{
		"signal":       {failing("", 0), (*stationtest.Rig).Stop, `\+\[F!-`, "2 frames left unsent"},
		"abort":        {failing("", 0), func(rig *stationtest.Rig) error { rig.Abort(); return rig.Finish() }, `\+\[F!-`, ""},
		"dead card":    {failing("write", 1), (*stationtest.Rig).Finish, `\+\[!-`, "the cable is out; 2 frames not sent"},
		"missing card": {failing("ready", 1), (*stationtest.Rig).Finish, ``, "the cable is out; 2 frames not sent"},
		"dead PTT":     {failing("key", 1), (*stationtest.Rig).Finish, `-`, "PTT failed, so nothing was played: the cable is out"},
		"slow unkey": {failing("unkey", 3), func(rig *stationtest.Rig) error { time.Sleep(time.Minute); return rig.Stop() },
			`\+\[FF]\.-`, "cannot unkey"},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
				rig.Input.Carrier.Store(true)
				must(t, rig.OfferFrame(frame(1), nil))
				must(t, rig.OfferFrame(frame(2), nil))
				rig.Input.Carrier.Store(false)
				time.Sleep(time.Second)
				must(t, c.act(rig))
				wantStory(t, rig, c.story)
				if c.log != "" {
					wantLogged(t, rig, c.log)
				}
			}, onCard, c.change)
		})
	}
}

func TestAFailureOfPTTIsToldAtOnceAndCostsNoLaterFrame(t *testing.T) {
	var unplugged atomic.Bool
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		unplugged.Store(true)
		must(t, rig.SendFrame(t.Context(), frame(1), nil))
		time.Sleep(2500 * time.Millisecond)
		wantLogged(t, rig, "PTT failed")
		if status := rig.Status(); !status.Keyed || status.Playing {
			t.Errorf("keyed %v, playing %v", status.Keyed, status.Playing)
		}
		unplugged.Store(false)
		must(t, rig.SendFrame(t.Context(), frame(2), nil))
		time.Sleep(time.Minute)
		wantStory(t, rig, `-\+\[F\]\.-`)
	}, onCard, failingWhile(&unplugged, "key", "unkey"))
}

func TestAPanicWhileSendingUnkeys(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.OfferFrame(frame(1), nil))
		if err := rig.Finish(); err == nil || !strings.Contains(err.Error(), "internal fault") {
			t.Errorf("Run returned %v", err)
		}
		wantStory(t, rig, `\+\[-`)
	}, onCard, func(_ *station.RadioConfig, air *stationtest.Air) {
		air.Fault = func(doing string) error {
			if doing == "write" {
				panic("a bug")
			}
			return nil
		}
	})
}

func TestAFileThatFailsEndsTheStation(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.OfferFrame(frame(1), nil))
		if err := rig.Finish(); err == nil {
			t.Error("Run reported success")
		}
	}, failing("write", 1))
}

func TestPTTIsHeldWhileAPipePlays(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.OfferFrame(frame(1), nil))
		time.Sleep(1400 * time.Millisecond) // lead, frame and tail
		wantStory(t, rig, `\+\[F]\.`)
		time.Sleep(time.Second)
		wantStory(t, rig, `\+\[F]\.-`)
	}, func(config *station.RadioConfig, air *stationtest.Air) { air.Keyed, config.Transmitter.PTT = true, air })
}

func TestOurOwnFrameIsNotReceivedButARepeatIs(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		events := rig.Subscribe("a client")
		must(t, rig.OfferFrame(frame(1), nil))
		if event := <-events.Events; !event.Sent {
			t.Errorf("the first event is %+v", event)
		}
		rig.Input.Frame(modem.Frame{Data: frame(1), Time: 1})
		rig.Input.Frame(modem.Frame{Data: frame(1), Time: 2})
		if event := <-events.Events; event.Sent || event.Frame.Time != 2 {
			t.Errorf("then comes %+v", event.Frame)
		}
	}, onCard)
}

func TestOurOwnFramesAreKnownWhenAPipePlaysThemLate(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		const frames = 10
		for mark := range byte(frames) {
			must(t, rig.SendFrame(t.Context(), frame(mark), nil))
		}
		time.Sleep(time.Second)
		subscription := rig.Subscribe("a client")
		for mark := range byte(frames) {
			time.Sleep(time.Second)
			rig.Input.Frame(modem.Frame{Data: frame(mark)})
		}
		if heard := len(subscription.Events); heard != 0 {
			t.Errorf("%d of our frames came back", heard)
		}
	})
}

func TestTheReceiverListensWhileTextIsOnlySaved(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.SendText(t.Context(), "CQ"))
		if time.Sleep(time.Second); !rig.Status().Playing || rig.Input.Muted.Load() {
			t.Errorf("playing %v, deaf %v", rig.Status().Playing, rig.Input.Muted.Load())
		}
	}, func(config *station.RadioConfig, _ *stationtest.Air) { config.Transmitter.Unheard = true })
}

func TestAFrameLikeOneThatWasOnlySavedIsReceived(t *testing.T) {
	simulate(t, packet, func(t *testing.T, rig *stationtest.Rig) {
		must(t, rig.OfferFrame(frame(1), nil))
		time.Sleep(time.Second)
		subscription := rig.Subscribe("a client")
		if rig.Input.Frame(modem.Frame{Data: frame(1)}); len(subscription.Events) != 1 {
			t.Error("it was taken for our own")
		}
	}, func(config *station.RadioConfig, _ *stationtest.Air) { config.Transmitter.Unheard = true })
}

func TestAStalledSubscriberHoldsUpNobody(t *testing.T) {
	simulate(t, rtty, func(t *testing.T, rig *stationtest.Rig) {
		stalled, reading := rig.Subscribe("a client"), rig.Subscribe("a client")
		defer stalled.Close()
		for count := range 20_000 {
			rig.Input.Char(modem.Char{Time: float64(count)})
			if event := <-reading.Events; event.Char.Time != float64(count) {
				t.Fatalf("character %d came as %+v", count, event.Char)
			}
		}
		wantLogged(t, rig, "stopped reading")
		must(t, rig.Finish())
		if _, open := <-reading.Events; open {
			t.Error("the subscription stays open")
		}
	})
}
