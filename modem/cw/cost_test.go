package cw

import (
	"runtime"
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

// A crowded band has hundreds of receivers, at about this rate.
const bandRate = 8000

func TestAReceiverIsSmall(t *testing.T) {
	const mostBytes = 256 << 10
	audio := channel.AddNoise(channel.Seeded(1), send(modem.Settings{}, bandRate, call), bandRate, channel.TonePower, 0)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	receiver := modemtest.Must(NewReceiver(modem.Settings{}, bandRate))
	receiver.Receive(audio, modemtest.Discard)
	receiver.Flush(modemtest.Discard)
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > mostBytes {
		t.Errorf("a receiver took %d bytes in its life, want at most %d", bytes, mostBytes)
	}
}

func BenchmarkNewReceiver(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		modemtest.Must(NewReceiver(modem.Settings{}, bandRate))
	}
}

func BenchmarkStation(b *testing.B) {
	random := channel.Seeded(1)
	keyed := send(modem.Settings{WPM: 26}, bandRate, channel.Groups(random, 100))
	for _, c := range []struct {
		name  string
		audio []float32
		snr   float64
	}{
		{"strong", keyed, 25},
		{"weak and fading", channel.Moderate.Fade(random, slices.Clone(keyed), bandRate), -4},
		{"pausing", append(send(modem.Settings{WPM: 26}, bandRate, "K"), channel.Silence(60, bandRate)...), 0},
	} {
		audio := channel.AddNoise(random, c.audio, bandRate, channel.TonePower, c.snr)
		b.Run(c.name, func(b *testing.B) {
			modemtest.Benchmark(b, modemtest.Must(NewReceiver(modem.Settings{}, bandRate)), bandRate, audio)
		})
	}
}
