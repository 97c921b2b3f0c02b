//go:build cgo && linux

package audio

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/testkit/peer"
)

// hearTone plays half a second of tone, and reads until nearly all of it has come.
func hearTone(t *testing.T, source Source, play func(samples []float32)) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	defer context.AfterFunc(ctx, func() { source.Close() })()
	heard := make(chan []float32, 1)
	go func() {
		var all []float32
		block := make([]float32, 1000)
		for loud := 0; loud < source.Rate()*48/100; {
			n, err := source.Read(block)
			if err != nil {
				break
			}
			if slices.Max(block[:n]) > 0.1 {
				all, loud = append(all, block[:n]...), loud+n
			}
		}
		heard <- all
	}()
	play(tone(0.5, DefaultRate))
	expectTone(t, <-heard, source.Rate(), 0.5)
}

func paplay(t *testing.T) func([]float32) {
	return func(samples []float32) {
		peer.Run(t, "", "paplay", "--device", "radio", save(t, wavOf(DefaultRate, samples)))
	}
}

func await(t *testing.T, logged messages, phrase string) {
	t.Helper()
	select {
	case message := <-logged:
		if !strings.Contains(message, phrase) {
			t.Fatalf("logged %q, want %q", message, phrase)
		}
	case <-time.After(time.Minute):
		t.Fatalf("nothing logged, want %q", phrase)
	}
}

func TestCaptureSurvivesTheServer(t *testing.T) {
	pulse := peer.StartPulse(t, "other", "radio")
	pulse.Setenv()
	cards, err := Cards()
	if err != nil || len(cards) != 4 || !slices.ContainsFunc(cards, func(c Card) bool { return c.Name == "radio.monitor" && c.Input }) {
		t.Errorf("got %+v and %v", cards, err)
	}
	_, err = Open(t.Context(), "device:missing", Options{})
	expectError(t, err, "device:radio.monitor")

	logger, logged := newLog()
	source := open(t, "device:radio.monitor", Options{Log: logger})
	hearTone(t, source, paplay(t))
	pulse.Kill()
	await(t, logged, "has gone")
	pulse.Restart()
	await(t, logged, "is back")
	hearTone(t, source, paplay(t))

	go source.Close()
	for err = nil; err == nil; {
		_, err = source.Read(make([]float32, 1000))
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("Read gave %v", err)
	}
	source.Close()
}

func TestDefaultCardIsNotSwappedForAnother(t *testing.T) {
	peer.StartPulse(t, "radio", "other").Setenv()
	peer.Run(t, "", "pactl", "set-default-source", "radio.monitor")
	logger, logged := newLog()
	source := open(t, "", Options{Log: logger})
	hearTone(t, source, paplay(t))
	peer.Run(t, "", "pactl", "unload-module", "0")
	await(t, logged, "radio.monitor has gone")
	peer.Run(t, "", "pactl", "load-module", "module-null-sink", "sink_name=radio", "norewinds=1") // under a new number
	await(t, logged, "radio.monitor is back")
	hearTone(t, source, paplay(t))
}

func TestAllHasPlayedWhenDrainReturns(t *testing.T) {
	for _, sink := range []string{"radio", "radio rate=44100 channels=2"} {
		t.Run(sink, func(t *testing.T) {
			peer.StartPulse(t, sink).Setenv()
			source, output := open(t, "device:radio.monitor", Options{}), create(t, "device:radio", Options{})
			hearTone(t, source, func(samples []float32) {
				transmit(t, output, samples)
				output.Close() // which drops whatever has not played
			})
		})
	}
}

func TestPlaybackFailsWithItsServerAndComesBack(t *testing.T) {
	pulse := peer.StartPulse(t, "radio")
	pulse.Setenv()
	output := create(t, "device:radio", Options{})
	pulse.Kill()
	expectError(t, cmp.Or(output.Write(t.Context(), tone(1, DefaultRate)), output.Drain(t.Context())), "stopped playing")
	expectError(t, output.Ready(), "no sound card")
	for range 2 { // the second time, nothing has failed to give notice
		pulse.Restart()
		source := open(t, "device:radio.monitor", Options{})
		hearTone(t, source, func(samples []float32) { transmit(t, output, samples) })
		source.Close()
	}
}

func TestDrainWaitsForASinkWithALongDelay(t *testing.T) {
	peer.StartPulse(t, "radio").Setenv()
	peer.Run(t, "", "pactl", "load-module", "module-tunnel-sink", "server="+os.Getenv("PULSE_SERVER"),
		"sink=radio", "sink_name=tunnel", "rate=48000", "channels=1", "latency_msec=500") // about a second in all
	for deadline := time.Now().Add(time.Minute); !strings.Contains(peer.Run(t, "", "pactl", "list", "short", "sinks"), "tunnel"); {
		if time.Now().After(deadline) {
			t.Fatal("the tunnel does not appear")
		}
	}
	source, output := open(t, "device:radio.monitor", Options{}), create(t, "device:tunnel", Options{})
	var drained time.Time
	hearTone(t, source, func(samples []float32) {
		transmit(t, output, slices.Concat(make([]float32, DefaultRate), samples)) // once the tunnel has filled
		drained = time.Now()
	})
	const captureDelay = 250 * time.Millisecond // on a busy machine
	if early := time.Since(drained); early > captureDelay {
		t.Errorf("Drain came %v before the last sample", early)
	}
}

func TestLookingForCardsWithoutAServerLeavesNothingOpen(t *testing.T) {
	peer.Need(t, "pacat") // and so its library
	t.Setenv("PULSE_SERVER", "unix:"+t.TempDir()+"/none")
	openAfterLooking := func() int {
		_, _ = Cards() // whatever this machine has
		open, _ := os.ReadDir("/proc/self/fd")
		return len(open)
	}
	if first, second := openAfterLooking(), openAfterLooking(); second > first {
		t.Errorf("%d files were open, and now %d are", first, second)
	}
}
