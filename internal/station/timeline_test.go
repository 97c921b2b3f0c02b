package station

import (
	"bytes"
	"math"
	"slices"
	"testing"
	"time"

	"markspace/internal/station/modes"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

const pausingRate = 8000

// hearWithPauses plays the pieces with a pause after each, and does not flush.
func hearWithPauses(s modem.Settings, pieces ...[]float32) *modem.Transcript {
	var heard modem.Transcript
	receiver, line := modemtest.Must(modes.NewReceiver(s, pausingRate, func(modem.Settings) {})), newTimeline(pausingRate, true)
	line.out = &heard
	for _, piece := range pieces {
		line.play(receiver, piece)
		line.pause(receiver)
	}
	return &heard
}

func inNoise(audio []float32, snr float64) []float32 {
	return channel.Normalize(channel.AddNoise(channel.Seeded(1), audio, pausingRate, channel.TonePower, snr), 0.5)
}

func TestAStallInAFrameLosesNoneAndRepeatsNone(t *testing.T) {
	peer.SkipIfShort(t)
	sender := modemtest.Must(modes.NewTransmitter(modem.Settings{Mode: modem.AFSK1200}, pausingRate)).(modem.FrameTransmitter)
	audio := sender.Begin(nil, 200*time.Millisecond)
	for letter := range byte(4) {
		audio = sender.Frame(audio, bytes.Repeat([]byte{'a' + letter}, 60))
	}
	audio = inNoise(sender.End(audio, 0), 8)
	for _, mode := range []modem.Mode{modem.AFSK1200, modem.Auto} {
		s := modem.Settings{Mode: mode}
		want := hearWithPauses(s, audio).Frames
		if len(want) != 4 {
			t.Fatalf("%s: a pause at the end brought out %d frames", mode, len(want))
		}
		for _, length := range []int{2100, 5003, 9000} {
			got := hearWithPauses(s, slices.Collect(slices.Chunk(audio, length))...).Frames
			if !slices.EqualFunc(got, want, func(a, b modem.Frame) bool { return bytes.Equal(a.Data, b.Data) && math.Abs(a.Time-b.Time) < 0.01 }) {
				t.Errorf("%s, stalling each %d samples: got %v, want %v", mode, length, got, want)
			}
		}
	}
}

func TestAStallInTextLosesNothing(t *testing.T) {
	peer.SkipIfShort(t)
	const text = "CQ CQ DE N0CALL N0CALL 599 001 THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG"
	for _, mode := range []modem.Mode{modem.RTTY, modem.PSK31} {
		s := modem.Settings{Mode: mode}
		sender := modemtest.Must(modes.NewTransmitter(s, pausingRate)).(modem.TextTransmitter)
		audio := inNoise(modemtest.Send(sender, time.Second, text), 10)
		for _, length := range []int{12_345, 30_011} {
			heard := hearWithPauses(s, slices.Collect(slices.Chunk(audio, length))...)
			if heard.Text() != text {
				t.Errorf("%s, stalling each %d samples: got %q", mode, length, heard.Text())
			}
			if !slices.IsSortedFunc(heard.Chars, func(a, b modem.Char) int { return int(1000 * (a.Time - b.Time)) }) {
				t.Errorf("%s: times go back in %v", mode, heard.Chars)
			}
		}
	}
}

func TestAPauseKeepsMorseTransmissionsApart(t *testing.T) {
	s := modem.Settings{Mode: modem.CW}
	sender := modemtest.Must(modes.NewTransmitter(s, pausingRate)).(modem.TextTransmitter)
	first, second := modemtest.Send(sender, 0, "CQ DE N0CALL K"), modemtest.Send(sender, 0, "N0CALL DE N1CALL")
	if got := hearWithPauses(s, first, second).Text(); channel.ErrorPercent("CQ DE N0CALL K N0CALL DE N1CALL", got) > 0 {
		t.Errorf("got %q", got)
	}
}
