package packet

import (
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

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
				receiver.Receive(c.audio, modemtest.Discard)
				b.ReportAllocs()
				for b.Loop() {
					receiver.Receive(c.audio, modemtest.Discard)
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
		if allocations := testing.AllocsPerRun(2, func() { receiver.Receive(audio, modemtest.Discard) }); allocations > 0 {
			t.Errorf("%g allocations", allocations)
		}
	})
}

// BenchmarkReceiveIQ reports the processor time for each second of I/Q at 48 kHz.
func BenchmarkReceiveIQ(b *testing.B) {
	const rate, seconds = 48_000, 10
	frames := keyed(bell202, channel.FMSender{}, rate, 24, someFrames(1, 10))
	for _, c := range []struct {
		name string
		iq   []complex64
		cnr  float64
	}{
		{"noise", noCarrier(seconds, rate), 0},
		{"carrier", channel.FMSender{}.Modulate(channel.Silence(seconds, rate), rate), 10},
		{"hiss", channel.FMSender{}.Modulate(channel.BandPass(channel.Noise(channel.Seeded(1), seconds, rate), rate, 1700, 2700), rate), 10},
		{"strong", frames, 15},
		{"weak", frames, -3},
	} {
		b.Run(c.name, func(b *testing.B) {
			receiver, iq := must(NewFMReceiver(bell202, rate)), weakened(c.iq, rate, c.cnr)
			receiver.ReceiveIQ(iq, modemtest.Discard)
			b.ReportAllocs()
			for b.Loop() {
				receiver.ReceiveIQ(iq, modemtest.Discard)
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N)*rate/float64(len(iq)), "ms/s")
		})
	}
}
