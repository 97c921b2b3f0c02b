package audio

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestChoosingACard(t *testing.T) {
	cards := []Card{
		{Name: "radio2.monitor", Description: "Monitor of Null Output", Input: true},
		{Name: "radio.monitor", Description: "Monitor of Null Output", Input: true},
		{Name: "usb-0d8c", Description: "USB Audio Device", Input: true, Default: true},
		{Name: "radio2", Description: "Null Output"},
		{Name: "radio", Description: "Null Output"},
	}
	for _, c := range []struct {
		request     cardRequest
		want, error string
	}{
		{cardRequest{input: true}, "usb-0d8c", ""},
		{cardRequest{name: "default", input: true}, "usb-0d8c", ""},
		{cardRequest{name: "usb audio", input: true}, "usb-0d8c", ""},
		{cardRequest{name: "radio"}, "radio", ""},
		{cardRequest{name: "radio.monitor", input: true}, "radio.monitor", ""},
		{cardRequest{name: "null"}, "", "more than one"},
		{cardRequest{name: "usb"}, "", "device:radio2  (Null Output)"},
		{cardRequest{name: "usb", input: true, exact: true}, "", "no sound card"},
	} {
		for range 2 { // the order of the cards does not matter
			card, err := c.request.choose(cards)
			if card.Name != c.want {
				t.Errorf("%+v chose %q", c.request, card.Name)
			}
			if c.error != "" {
				expectError(t, err, c.error)
			}
			slices.Reverse(cards)
		}
	}
}

func TestOverrunIsReportedAndNotTooOften(t *testing.T) {
	logger, logged := newLog()
	c := newCapture(t.Context(), "", Options{Rate: 8000, Log: logger})
	for range captureSeconds + 3 {
		c.receive(make([]float32, 8000*captureChannels))
		c.reportOverrun()
	}
	logged.expect(t, "1.00 s of audio was lost")
}

// simulatedPlayback plays into a card that calls every 10 ms until ctx ends.
func simulatedPlayback(ctx context.Context, o Options) (*playback, chan float32) {
	p, played := newPlayback("simulated", o), make(chan float32, 10*o.Rate)
	p.stop = func() {}
	go func() {
		for block := make([]float32, o.Rate/100); ; {
			select {
			case <-ctx.Done():
				return
			case <-time.After(10 * time.Millisecond):
			}
			p.supply(block)
			for _, sample := range block {
				played <- sample
			}
		}
	}()
	return p, played
}

func TestPlaybackPacesItsWriterAndDrainsTheCardsBuffer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logger, logged := newLog()
		p, played := simulatedPlayback(t.Context(), Options{Rate: 8000, Log: logger})
		signal, start := rtty(1.003, 8000), time.Now()
		if err := p.Write(t.Context(), signal); err != nil {
			t.Fatal(err)
		}
		if ahead := time.Second - time.Since(start); ahead.Round(50*time.Millisecond) != playbackQueue {
			t.Errorf("Write got %v ahead", ahead)
		}
		if err := p.Drain(t.Context()); err != nil {
			t.Fatal(err)
		}
		if late := time.Since(start) - time.Second - playbackLatency; late < 0 || late > 50*time.Millisecond {
			t.Errorf("Drain came %v after the last sample", late)
		}
		got := make([]float32, len(signal))
		for i := range got {
			got[i] = <-played
		}
		expectSamples(t, got, signal, 0)
		transmit(t, p, signal[:5]) // less than one call's worth
		logged.expect(t)
	})
}

func TestPlaybackReportsAGapAndADeadCard(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logger, logged := newLog()
		ctx, unplug := context.WithCancel(t.Context())
		p, _ := simulatedPlayback(ctx, Options{Rate: 8000, Log: logger})
		for range 3 {
			if err := p.Write(t.Context(), tone(0.1, 8000)); err != nil {
				t.Fatal(err)
			}
			time.Sleep(time.Second)
		}
		logged.expect(t, "gap")
		unplug()
		expectError(t, p.Write(t.Context(), tone(1, 8000)), "stopped playing")
		expectError(t, p.Write(t.Context(), tone(0.01, 8000)), "stopped playing")
	})
}

func TestDrainGoesByTheBufferThatTheCardGranted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const granted = 600 * time.Millisecond
		p, _ := simulatedPlayback(t.Context(), Options{Rate: 8000})
		p.supply(make([]float32, p.samplesIn(granted))) // as a card fills it at the start
		start := time.Now()
		transmit(t, p, tone(1, 8000))
		if late := time.Since(start) - time.Second - granted; late < 0 || late > 50*time.Millisecond {
			t.Errorf("Drain came %v after the last sample", late)
		}
	})
}
