package packet

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/packet/internal/framing"
)

var allModes = []modem.Mode{modem.AFSK300, modem.AFSK1200, modem.G3RUH9600}

var allReceivers = []modem.Settings{
	{Mode: modem.AFSK300}, {Mode: modem.AFSK1200}, {Mode: modem.G3RUH9600},
	{Mode: modem.AFSK300, Design: modem.Filter}, {Mode: modem.AFSK1200, Design: modem.Filter},
}

var quickRate = map[modem.Mode]int{modem.AFSK300: 8000, modem.AFSK1200: 12_000, modem.G3RUH9600: 48_000}

// headerBytes is the length of two addresses, the control byte and the protocol.
const headerBytes = 16

func must[Value any](value Value, err error) Value {
	if err != nil {
		panic(err)
	}
	return value
}

// someFrames makes AX.25 frames that each carry 60 random characters.
func someFrames(seed uint64, count int) [][]byte {
	random := channel.Seeded(seed)
	frames := make([][]byte, count)
	for i := range frames {
		line := fmt.Sprintf("N0CALL>APZ001:>%.58s.", channel.Groups(random, 70))
		frames[i] = must(ax25.ParseMonitor(line))
	}
	return frames
}

// transmit makes one transmission that begins with so many flags.
func transmit(s modem.Settings, rate, flags int, frames ...[]byte) []float32 {
	transmitter := must(NewTransmitter(s, rate))
	lead := float64((flags-1)*framing.FillBits+1) / s.WithDefaults().Baud
	audio := transmitter.Begin(nil, time.Duration(lead*float64(time.Second)))
	for _, frame := range frames {
		audio = transmitter.Frame(audio, frame)
	}
	return transmitter.End(audio, 0)
}

// receive plays audio to a new receiver, to the end.
func receive(s modem.Settings, rate int, audio []float32) []modem.Frame {
	receiver := must(NewReceiver(s, rate))
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	return heard.Frames
}

// apart sends each frame by itself, with silence around it.
func apart(s modem.Settings, rate, flags int, frames [][]byte) []float32 {
	audio := channel.Silence(0.1, rate)
	for _, frame := range frames {
		audio = slices.Concat(audio, transmit(s, rate, flags, frame), channel.Silence(0.15, rate))
	}
	return audio
}

func noisy(audio []float32, rate int, snr float64) []float32 {
	return channel.Normalize(channel.AddNoise(channel.Seeded(7), audio, rate, channel.TonePower, snr), 0.7)
}

// wantFrames fails unless at least so many of the frames sent were heard, in
// order and once each, and nothing else.
func wantFrames(t *testing.T, heard []modem.Frame, sent [][]byte, least int) {
	t.Helper()
	left := sent
	for _, frame := range heard {
		i := slices.IndexFunc(left, func(data []byte) bool { return bytes.Equal(data, frame.Data) })
		if i < 0 {
			t.Fatalf("a frame is wrong, doubled or out of order: %q", frame.Data)
		}
		left = left[i+1:]
	}
	t.Logf("copied %d of %d frames", len(heard), len(sent))
	if len(heard) < least {
		t.Errorf("copied %d of %d frames, want %d", len(heard), len(sent), least)
	}
}

// eachReceiver runs a test for every receiver, at a low sample rate for speed.
func eachReceiver(t *testing.T, test func(t *testing.T, s modem.Settings, rate int)) {
	for _, s := range allReceivers {
		t.Run(nameOf(s), func(t *testing.T) { test(t, s.WithDefaults(), quickRate[s.Mode]) })
	}
}

func nameOf(s modem.Settings) string { return fmt.Sprint(s.Mode, "-", s.WithDefaults().Design) }
