package navtex

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
	"markspace/modem/cw"
	"markspace/modem/packet"
	"markspace/modem/rtty"
)

func tone(hz float64, samples int) []float32 {
	audio := make([]float32, samples)
	for i := range audio {
		audio[i] = float32(math.Sin(2 * math.Pi * hz * float64(i) / testRate))
	}
	return audio
}

// With -v it prints the error rates.
func TestCopiesWeakSignalsOnBadPaths(t *testing.T) {
	text := channel.Groups(channel.Seeded(1), 400)
	clean := station.Send(text, testRate)
	switched, fast := station, station
	switched.Switched, fast.Baud = true, 101
	for _, c := range []struct {
		name      string
		audio     []float32
		snr, most float64
	}{
		{"white noise", clean, -9, 0.5},
		{"white noise", clean, -11, 4},
		{"mistuned, clock out", channel.Mistune(fast.Send(text, testRate), testRate, -40, 0), -10, 3},
		{"drifting", channel.Mistune(clean, testRate, -30, 1.2), -9, 2},
		{"switched oscillators", switched.Send(text, testRate), -8, 3},
		{"good path", channel.Good.Fade(channel.Seeded(1), clean, testRate), 0, 3},
		{"poor path", channel.Poor.Fade(channel.Seeded(1), clean, testRate), -3, 3},
		{"flutter", channel.Flutter.Fade(channel.Seeded(1), clean, testRate), -3, 4},
		{"carrier on the mark", channel.Mix(clean, tone(1090, len(clean)), 10), 0, 2},
		{"carrier in the middle", channel.Mix(clean, tone(1000, len(clean)), 10), 0, 2},
		{"carrier beside it", channel.Mix(clean, tone(1400, len(clean)), 30), -5, 2},
	} {
		errors := channel.ErrorPercent(text, hear(modem.Settings{}, inNoise(c.snr, c.audio)).Text())
		if t.Logf("%s, %g dB: %.1f %% errors", c.name, c.snr, errors); errors > c.most {
			t.Errorf("%s: want at most %g %%", c.name, c.most)
		}
	}
}

func TestImprovesWithTheSignalThroughAnyRig(t *testing.T) {
	modemtest.TestSweep(t, modemtest.Sweep{
		New: NewReceiver, Signal: station.Send(message, testRate), Text: message,
		Rig: channel.Rig{Rate: testRate, CentreHz: 1000, WidthHz: 300, Power: channel.TonePower}, LimitSNR: -10,
	})
}

func TestOtherModesPrintNothing(t *testing.T) {
	text := strings.Repeat("RY", 20) + strings.Repeat("Y", 30) + strings.Repeat("5", 8) + plain + channel.Groups(channel.Seeded(1), 100)
	teletype := func(s modem.Settings) []float32 {
		s.MarkHz, s.SpaceHz = station.MarkHz, station.SpaceHz
		return modemtest.Send(modemtest.Must(rtty.NewTransmitter(s, testRate)), time.Second, text)
	}
	framer := modemtest.Must(packet.NewTransmitter(modem.Settings{Mode: modem.AFSK300, MarkHz: 900}, testRate))
	for name, audio := range map[string][]float32{
		"RTTY":             teletype(modem.Settings{}),
		"RTTY of 7 bits":   teletype(modem.Settings{Baud: 100, StopBits: 1}),
		"RTTY of 14 bits":  teletype(modem.Settings{Baud: 50, StopBits: 1}),
		"RTTY of 35 bits":  teletype(modem.Settings{StopBits: 2}), // to an RY
		"ASCII":            teletype(modem.Settings{Mode: modem.ASCII, Baud: 100, Bits: 7}),
		"Morse":            modemtest.Send(modemtest.Must(cw.NewTransmitter(modem.Settings{Mode: modem.CW, ToneHz: 1085, WPM: 34}, testRate)), 0, text[70:120]),
		"packet":           framer.End(framer.Frame(framer.Begin(nil, 3*time.Second), []byte(text)), 0),
		"carriers beating": channel.Mix(tone(1085, 20*testRate), tone(1085+100.0/charBits, 20*testRate), 0),
	} {
		for _, snr := range []float64{-5, 40} {
			if got := hear(modem.Settings{}, inNoise(snr, audio)).Text(); got != "" {
				t.Errorf("%s at %g dB printed %q", name, snr, got)
			}
		}
		before := station.Send(message, testRate)
		if got := hear(modem.Settings{}, inNoise(20, slices.Concat(before, audio[testRate:8*testRate], before))).Text(); got != message+message {
			t.Errorf("%s between two messages: printed %q", name, got)
		}
	}
}
