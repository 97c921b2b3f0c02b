package cw

import (
	"math"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const call = "CQ DE N0CALL K"

func noisyCall(snr float64) []float32 {
	return channel.AddNoise(channel.Seeded(1), send(modem.Settings{WPM: 25}, testRate, call), testRate, channel.TonePower, snr)
}

func TestAnyRateAndPitch(t *testing.T) {
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		for rate, toneHz := range map[int]float64{4000: 1850, 4249: 100, 11025: 450, 44100: 3000, 384000: 700} {
			s.ToneHz = toneHz
			if got := receive(s, rate, send(modem.Settings{ToneHz: toneHz, WPM: 30}, rate, "CQ 7")).Text(); got != "CQ 7" {
				t.Errorf("%g Hz sampled at %d Hz: copied %q", toneHz, rate, got)
			}
		}
	})
}

func TestContract(t *testing.T) {
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		subject := modemtest.Subject{New: NewReceiver, Settings: s, Rate: testRate, Signal: send(s, testRate, call), Noisy: noisyCall(3), Text: call}
		if s.Design == modem.Filter {
			subject.PauseSeconds = 40 // its threshold falls by 5 dB a second
		}
		modemtest.TestReceiver(t, subject)
	})
}

func TestReports(t *testing.T) {
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		const snr, dot = 3, 0.048
		audio := noisyCall(snr)
		receiver := modemtest.Must(NewReceiver(s, testRate))
		var heard modem.Transcript
		receiver.Receive(audio, &heard)
		if status := receiver.Status(); !status.Carrier || math.Abs(status.Baud*dot-1) > 0.1 {
			t.Errorf("during the call: %+v, want a carrier at %.1f Bd", status, 1/dot)
		}

		quiet := channel.AddNoise(channel.Seeded(2), channel.Silence(2.2, testRate), testRate, channel.TonePower, snr)
		receiver.Receive(quiet, &heard)
		modemtest.ExpectText(t, &heard, call)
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
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		receiver := modemtest.Must(NewReceiver(s, testRate))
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

func BenchmarkReceive(b *testing.B) {
	const rate = 48000
	audio := channel.AddNoise(channel.Seeded(1), send(modem.Settings{}, rate, call), rate, channel.TonePower, 0)
	for _, design := range designs {
		b.Run(string(design), func(b *testing.B) {
			modemtest.Benchmark(b, modemtest.Must(NewReceiver(modem.Settings{Design: design}, rate)), rate, audio)
		})
	}
}
