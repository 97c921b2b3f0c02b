package packet

import (
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// discard is a Sink that keeps nothing.
type discard struct{}

func (discard) Char(modem.Char)   {}
func (discard) Frame(modem.Frame) {}

// BenchmarkReceive reports the processor time for each second of 48 kHz audio.
func BenchmarkReceive(b *testing.B) {
	const rate, seconds = 48_000, 20
	for _, s := range allReceivers {
		frames := apart(s, rate, 24, someFrames(1, 10))
		for _, c := range []struct {
			name  string
			audio []float32
		}{
			{"noise", channel.Noise(channel.Seeded(1), seconds, rate)},
			{"tone", keyedTones(seconds, rate, 1, 1700)},
			{"rtty", noisy(keyedTones(seconds, rate, 50, 1600, 1770), rate, 20)},
			{"strong", noisy(frames, rate, 25)},
			{"weak", noisy(frames, rate, weakSNR[s.Mode]-1)},
		} {
			b.Run(nameOf(s)+"/"+c.name, func(b *testing.B) {
				receiver := must(NewReceiver(s, rate))
				receiver.Receive(c.audio, discard{})
				b.ReportAllocs()
				for b.Loop() {
					receiver.Receive(c.audio, discard{})
				}
				b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N)*rate/float64(len(c.audio)), "ms/s")
			})
		}
	}
}

// A signal that is too weak to copy goes through every way of reading.
func TestOnlyFramesAllocate(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		audio := noisy(apart(s, rate, 16, someFrames(1, 2)), rate, weakSNR[s.Mode]-4)
		receiver := must(NewReceiver(s, rate))
		if allocations := testing.AllocsPerRun(2, func() { receiver.Receive(audio, discard{}) }); allocations > 0 {
			t.Errorf("%g allocations", allocations)
		}
	})
}
