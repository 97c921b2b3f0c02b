package cw

import (
	"math"
	"slices"
	"strings"
	"testing"

	"markspace/internal/channel"
	"markspace/modem"
)

const call = "CQ DE N0CALL K"

// forEachDesign runs a test that every receiver must pass.
func forEachDesign(t *testing.T, test func(t *testing.T, s modem.Settings)) {
	for _, design := range designs {
		t.Run(string(design), func(t *testing.T) { test(t, modem.Settings{Design: design}) })
	}
}

func noisyCall(snr float64) []float32 {
	return channel.AddNoise(channel.Seeded(1), send(modem.Settings{WPM: 25}, testRate, call), testRate, channel.TonePower, snr)
}

func TestAnyRateAndPitch(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		for rate, toneHz := range map[int]float64{4000: 1850, 4249: 100, 11025: 450, 44100: 3000, 384000: 700} {
			s.ToneHz = toneHz
			if got := receive(s, rate, send(modem.Settings{ToneHz: toneHz, WPM: 30}, rate, "CQ 7")).Text(); got != "CQ 7" {
				t.Errorf("%g Hz sampled at %d Hz: copied %q", toneHz, rate, got)
			}
		}
	})
}

func TestBlockSizeChangesNothing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		audio := noisyCall(3)
		whole := receive(s, testRate, audio)
		expectText(t, whole, call)
		for _, size := range []int{1, 777} {
			receiver := must(NewReceiver(s, testRate))
			var heard modem.Transcript
			for block := range slices.Chunk(audio, size) {
				receiver.Receive(block, &heard)
			}
			receiver.Flush(&heard)
			if !slices.Equal(heard.Chars, whole.Chars) {
				t.Errorf("blocks of %d gave %v, want %v", size, heard.Chars, whole.Chars)
			}
		}
	})
}

func TestNoiseAndSilencePrintNothing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		expectText(t, receive(s, testRate, channel.Silence(5, testRate)), "")
		expectText(t, receive(s, testRate, channel.Noise(channel.Seeded(1), 60, testRate)), "")
	})
}

func TestBadSamplesLeaveItHearing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		bad := slices.Repeat([]float32{float32(math.NaN()), float32(math.Inf(1)), -math.MaxFloat32, 1, -1, 1}, 100)
		copied := receive(s, testRate, slices.Concat(bad, channel.Silence(3, testRate), send(s, testRate, call))).Text()
		if !strings.HasSuffix(copied, call) {
			t.Errorf("copied %q, want it to end in %q", copied, call)
		}
	})
}

func TestReports(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		const snr, dot = 3, 0.048
		audio := noisyCall(snr)
		receiver := must(NewReceiver(s, testRate))
		var heard modem.Transcript
		receiver.Receive(audio, &heard)
		if status := receiver.Status(); !status.Carrier || math.Abs(status.Baud*dot-1) > 0.1 {
			t.Errorf("during the call: %+v, want a carrier at %.1f Bd", status, 1/dot)
		}

		quiet := channel.AddNoise(channel.Seeded(2), channel.Silence(2.2, testRate), testRate, channel.TonePower, snr)
		receiver.Receive(quiet, &heard)
		expectText(t, &heard, call)
		last, ended := heard.Chars[len(heard.Chars)-1], float64(len(audio))/testRate-3*dot
		if math.Abs(last.Time-ended) > dot/2 || math.Abs(last.SNR-snr) > 3 || last.Confidence < 0.5 || last.Mode != modem.CW {
			t.Errorf("the last character is %+v, want it sure, at %.2f s and %d dB", last, ended, snr)
		}
		receiver.Receive(quiet, &heard)
		if receiver.Status().Carrier {
			t.Error("the carrier outlasts the call by over four seconds")
		}
	})
}

func TestTraceShowsMarksAndDecisions(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		receiver := must(NewReceiver(s, testRate))
		var marked, decisions float64
		traceRate := receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
			if level > 0 {
				marked++
			}
			if decided {
				decisions++
			}
		})
		receiver.Receive(append(send(s, testRate, "PARIS"), channel.Silence(3, testRate)...), &modem.Transcript{})
		if dots := marked / traceRate / dotSeconds(usualWPM); decisions != 5 || math.Abs(dots-22) > 3 {
			t.Errorf("traced %.1f dots of mark and %g decisions, want 22 and 5", dots, decisions)
		}
	})
}

type discard struct{}

func (discard) Char(modem.Char)   {}
func (discard) Frame(modem.Frame) {}

func TestReceivingAllocatesNothing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		receiver, audio := must(NewReceiver(s, testRate)), noisyCall(3)
		if allocations := testing.AllocsPerRun(2, func() { receiver.Receive(audio, discard{}) }); allocations > 0 {
			t.Errorf("%g allocations, want none", allocations)
		}
	})
}

func BenchmarkReceive(b *testing.B) {
	const rate = 48000
	audio := channel.AddNoise(channel.Seeded(1), send(modem.Settings{}, rate, call), rate, channel.TonePower, 0)
	for _, design := range designs {
		b.Run(string(design), func(b *testing.B) {
			receiver := must(NewReceiver(modem.Settings{Design: design}, rate))
			receiver.Receive(audio, discard{})
			b.ReportAllocs()
			for b.Loop() {
				receiver.Receive(audio, discard{})
			}
			b.ReportMetric(100*b.Elapsed().Seconds()*rate/float64(b.N*len(audio)), "%core")
		})
	}
}
