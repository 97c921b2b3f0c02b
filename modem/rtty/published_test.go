package rtty

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const testRate = 8000

// forEachDesign runs a test with 45.45 Bd settings for every published receiver.
func forEachDesign(t *testing.T, test func(*testing.T, modem.Settings)) {
	for _, design := range []modem.Design{modem.Filter, modem.Envelope, modem.Tanlock} {
		t.Run(string(design), func(t *testing.T) { test(t, modem.Settings{Mode: modem.RTTY, Design: design}) })
	}
}

// typeOut returns a transmission up to the end of its last character.
func typeOut(transmitter modem.TextTransmitter, text string) []float32 {
	audio := transmitter.Begin(nil, 300*time.Millisecond)
	for _, char := range text {
		audio, _ = transmitter.Char(audio, char)
	}
	return audio
}

func send(s modem.Settings, rate int, text string) []float32 {
	transmitter := modemtest.Must(NewTransmitter(s, rate))
	return transmitter.End(typeOut(transmitter, text), 0)
}

func hear(s modem.Settings, rate int, blocks ...[]float32) *modem.Transcript {
	return modemtest.Hear(modemtest.Must(NewReceiver(s, rate)), blocks...)
}

func TestPublishedDesignsCopyToTheLastSample(t *testing.T) {
	const text = "THE QUICK BROWN FOX 0123456789"
	forEachDesign(t, func(t *testing.T, base modem.Settings) {
		for _, signal := range []struct {
			modem.Settings
			rate int
		}{
			{modem.Settings{Mode: modem.RTTY}, 44100},
			{modem.Settings{Mode: modem.RTTY, MarkHz: 300, Baud: 75, StopBits: 1}, 4000},
			{modem.Settings{Mode: modem.RTTY, MarkHz: 3700, SpaceHz: 2850, Baud: 50}, 8000},
			{modem.Settings{Mode: modem.ASCII, Bits: 7, Parity: modem.OddParity, Reverse: true}, 11025},
			{modem.Settings{Mode: modem.ASCII, Baud: 300, StopBits: 1}, 8000},
			{modem.Settings{Mode: modem.ASCII, Baud: 300, MarkHz: 1800, SpaceHz: 900}, 384000},
			{modem.Settings{Mode: modem.ASCII, Baud: 600, MarkHz: 1300, SpaceHz: 1700, StopBits: 1}, 8000},
			{modem.Settings{Mode: modem.ASCII, Baud: 1200, MarkHz: 1200, SpaceHz: 2200, StopBits: 1}, 8000},
			{modem.Settings{Mode: modem.ASCII, Baud: 1200, MarkHz: 1300, SpaceHz: 2100, StopBits: 1}, 11025},
			{modem.Settings{Mode: modem.ASCII, Baud: 1200, MarkHz: 1200, SpaceHz: 2400, Bits: 7, Parity: modem.EvenParity}, 48000},
		} {
			signal.Design = base.Design
			audio := typeOut(modemtest.Must(NewTransmitter(signal.Settings, signal.rate)), text)
			heard := hear(signal.Settings, signal.rate, audio)
			if heard.Text() != text {
				t.Errorf("%+v: copied %q", signal, heard.Text())
				continue
			}
			late := heard.Chars[len(heard.Chars)-1].Time - float64(len(audio))/float64(signal.rate)
			if math.Abs(late*signal.WithDefaults().Baud) > 1 {
				t.Errorf("%+v: the last character's time is %.3f s out", signal, late)
			}
		}
	})
}

func TestPublishedDesignsCopyWeakSignalsThroughTheSquelch(t *testing.T) {
	const snr = -3
	text := channel.Groups(channel.Seeded(1), 200)
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		quiet := channel.Silence(60, testRate)
		audio := slices.Concat(quiet, send(s, testRate, text), quiet)
		heard := hear(s, testRate, channel.AddNoise(channel.Seeded(2), audio, testRate, channel.TonePower, snr))
		if errors := channel.ErrorPercent(text, heard.Text()); errors > 8 {
			t.Fatalf("%.1f %% errors in %q", errors, heard.Text())
		}
		if got := heard.Chars[len(heard.Chars)/2].SNR; math.Abs(got-snr) > 3 {
			t.Errorf("measured %.1f dB, want %d", got, snr)
		}
	})
}

func TestFirstCharacterHasItsSNR(t *testing.T) {
	s := modem.Settings{Design: modem.Filter}
	for _, snr := range []float64{0, 15} {
		audio := append(channel.Silence(1, testRate), send(s, testRate, "RYRYRY")...)
		heard := hear(s, testRate, channel.AddNoise(channel.Seeded(2), audio, testRate, channel.TonePower, snr))
		if got := heard.Chars[0].SNR; math.Abs(got-snr) > 5 {
			t.Errorf("measured %.1f dB, want %g", got, snr)
		}
	}
}

func TestEveryDesignKeepsTheContract(t *testing.T) {
	const text = "RYRYRY DE N0CALL"
	for design, snr := range map[modem.Design]float64{modem.Best: -9, modem.Filter: 5, modem.Envelope: 5, modem.Tanlock: 5} {
		t.Run(string(design), func(t *testing.T) {
			s := modem.Settings{Mode: modem.RTTY, Design: design}
			signal := send(s, testRate, text)
			subject := modemtest.Subject{
				New: NewReceiver, Settings: s, Rate: testRate, Text: text,
				Signal: signal, Noisy: channel.AddNoise(channel.Seeded(4), signal, testRate, channel.TonePower, snr),
			}
			if design == modem.Envelope {
				subject.PauseSeconds = 12 // its gain returns by 17 dB a second
			}
			modemtest.TestReceiver(t, subject)
		})
	}
}

func TestPublishedDesignsPrintNoiseWhenAsked(t *testing.T) {
	noise := channel.Noise(channel.Seeded(3), 5, testRate)
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		s.NoSquelch = true
		if heard := hear(s, testRate, noise); len(heard.Chars) < 10 {
			t.Errorf("without the squelch noise printed only %q", heard.Text())
		}
	})
}

func TestPublishedDesignsMarkParityErrors(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		s.Mode, s.Bits = modem.ASCII, 8
		audio := send(s, testRate, "AAAAAÁAAAA") // the eighth bit is the parity
		s.Bits, s.Parity = 7, modem.EvenParity
		heard := hear(s, testRate, audio)
		if heard.Text() != "AAAAAAAAAA" {
			t.Fatalf("copied %q", heard.Text())
		}
		for i, char := range heard.Chars {
			if char.ParityError != (i == 5) {
				t.Errorf("character %d has ParityError %t", i, char.ParityError)
			}
		}
	})
}

func TestPublishedDesignsRegainStepInMidText(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		s.Mode = modem.ASCII
		audio := send(s, testRate, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
		for cut := testRate / 2; cut < testRate*6/10; cut += 50 {
			if got := hear(s, testRate, audio[cut:]).Text(); !strings.HasSuffix(got, "QRSTUVWXYZ") {
				t.Errorf("from sample %d on: copied %q", cut, got)
			}
		}
	})
}

func TestPublishedDesignsTraceEachDecision(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		receiver := modemtest.Must(NewReceiver(s, testRate))
		var bits string
		var points float64
		traceRate := receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
			if points++; decided && level > 0 {
				bits += "1"
			} else if decided {
				bits += "0"
			}
		})
		audio := send(s, testRate, "RYRYRY")
		receiver.Receive(audio, &modem.Transcript{})
		if len(bits) != 7*7 {
			t.Errorf("a shift and six letters gave the decisions %s", bits)
		}
		if want := float64(len(audio)) / testRate * traceRate; math.Abs(points-want) > 2 {
			t.Errorf("%g points, want %.0f", points, want)
		}
		if !receiver.Status().Carrier {
			t.Error("no carrier during the signal")
		}
		if receiver.Receive(channel.Silence(2, testRate), &modem.Transcript{}); receiver.Status().Carrier {
			t.Error("a carrier in silence")
		}
	})
}

func TestEnvelopeFollowsOneToneFading(t *testing.T) {
	s := modem.Settings{Mode: modem.RTTY, Design: modem.Envelope, MarkHz: 1275, SpaceHz: 2125}
	text := channel.Groups(channel.Seeded(5), 100)
	audio, keying := typeOut(modemtest.Must(NewTransmitter(s, testRate)), text), typeOut(modemtest.Must(NewKeyer(s, testRate)), text)
	for i, level := range keying {
		if level < 0 { // the space fades right away, into the noise
			audio[i] *= max(0, 1-float32(i)/(5*testRate))
		}
	}
	heard := hear(s, testRate, channel.AddNoise(channel.Seeded(6), audio, testRate, channel.TonePower, 10))
	if errors := channel.ErrorPercent(text, heard.Text()); errors > 2 {
		t.Errorf("%.1f %% errors in %q", errors, heard.Text())
	}
}

func BenchmarkPublishedDesigns(b *testing.B) {
	const rate = 48000
	for _, design := range []modem.Design{modem.Filter, modem.Envelope, modem.Tanlock} {
		b.Run(string(design), func(b *testing.B) {
			s := modem.Settings{Mode: modem.RTTY, Design: design}
			modemtest.Benchmark(b, modemtest.Must(NewReceiver(s, rate)), rate, send(s, rate, channel.Groups(channel.Seeded(1), 50)))
		})
	}
}
