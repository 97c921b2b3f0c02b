package packet

import (
	"math"
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// tilted lifts 2200 Hz over 1200 Hz by about +10 or -10 dB.
func tilted(audio []float32, rate int, decibels float64) []float32 {
	filter := dsp.LowPass(800, 0.5, float64(rate))
	if decibels > 0 {
		filter = dsp.HighPass(3500, 0.6, float64(rate))
	}
	out := make([]float32, len(audio))
	for i, sample := range audio {
		out[i] = float32(filter.Filter(float64(sample)))
	}
	return channel.Normalize(out, 1)
}

// A path spoils audio that has the given sample rate.
type path func(audio []float32, rate int) []float32

func white(snr float64) path {
	return func(audio []float32, rate int) []float32 { return noisy(audio, rate, snr) }
}

func tilt(decibels float64) path {
	return func(audio []float32, rate int) []float32 { return tilted(audio, rate, decibels) }
}

func fm(link channel.FMLink) path {
	return func(audio []float32, rate int) []float32 { return link.Send(channel.Seeded(1), audio, 0.1, rate) }
}

func mistuned(hz float64) path {
	return func(audio []float32, rate int) []float32 { return channel.Mistune(audio, rate, hz, 0) }
}

func fading(audio []float32, rate int) []float32 {
	return channel.Moderate.Fade(channel.Seeded(1), audio, rate)
}

func whistle(audio []float32, rate int) []float32 {
	return channel.Mix(audio, keyedTones(float64(len(audio)/rate+1), rate, 1, 1500), -3)
}

func invertedAndOffset(audio []float32, _ int) []float32 {
	for i := range audio {
		audio[i] = 0.6 - audio[i]
	}
	return audio
}

func dull(audio []float32, rate int) []float32 {
	filter := dsp.LowPass(3500, dsp.ButterworthQ, float64(rate))
	for i, sample := range audio {
		audio[i] = float32(filter.Filter(float64(sample)))
	}
	return audio
}

// Each case lies a decibel or two above where the receiver gives up, so a loss of
// sensitivity shows.
func TestSensitivity(t *testing.T) {
	peer.SkipIfShort(t)
	const count, least = 20, 16
	afsk300, afsk1200, g3ruh := modem.Settings{Mode: modem.AFSK300}, modem.Settings{Mode: modem.AFSK1200}, modem.Settings{Mode: modem.G3RUH9600}
	for _, c := range []struct {
		name   string
		sender modem.Settings
		rate   int
		paths  []path
	}{
		{"1200 in white noise", afsk1200, 12_000, []path{white(3)}},
		{"1200 with both tilted up", afsk1200, 12_000, []path{white(4), tilt(10)}},
		{"1200 with both tilted down", afsk1200, 12_000, []path{white(4), tilt(-10)}},
		{"1200 with a weak mark", afsk1200, 12_000, []path{tilt(10), white(8)}},
		{"1200 with a weak space", afsk1200, 12_000, []path{tilt(-10), white(9)}},
		{"1200 beside a whistle", afsk1200, 12_000, []path{whistle, white(7)}},
		{"1200 sent 4 % fast", modem.Settings{Mode: modem.AFSK1200, Baud: 1248, MarkHz: 1248, SpaceHz: 2288}, 12_000, []path{white(4)}},
		{"1200 sent 4 % slow", modem.Settings{Mode: modem.AFSK1200, Baud: 1152}, 12_000, []path{white(4)}},
		{"1200 on the tones of V.23", modem.Settings{Mode: modem.AFSK1200, MarkHz: 1300, SpaceHz: 2100}, 12_000, []path{white(4)}},
		{"1200 among FM clicks", afsk1200, 48_000, []path{fm(channel.FMLink{CNR: 4.5})}},
		{"1200 de-emphasized", afsk1200, 48_000, []path{fm(channel.FMLink{CNR: 5, DeEmphasis: true})}},
		{"300 in white noise", afsk300, 8000, []path{white(-3.5)}},
		{"300 tuned 50 Hz high", afsk300, 8000, []path{mistuned(50), white(-3)}},
		{"300 tuned 40 Hz low", afsk300, 8000, []path{mistuned(-40), white(-3)}},
		{"300 fading", afsk300, 8000, []path{fading, white(15)}},
		{"9600 among FM clicks", g3ruh, 48_000, []path{fm(channel.FMLink{CNR: 10})}},
		{"9600 inverted and offset", g3ruh, 22_050, []path{invertedAndOffset, white(14.5)}},
		{"9600 through a dull filter", g3ruh, 44_100, []path{dull, white(21)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			sent := someFrames(1, count)
			audio := apart(c.sender, c.rate, 0, sent)
			for _, spoil := range c.paths {
				audio = spoil(audio, c.rate)
			}
			wantFrames(t, receive(modem.Settings{Mode: c.sender.Mode}, c.rate, audio), sent, least)
		})
	}
}

func TestRepairIsMarkedAndCanBeTurnedOff(t *testing.T) {
	const rate = 12_000
	s, sent := modem.Settings{Mode: modem.AFSK1200}, someFrames(2, 30)
	audio := noisy(apart(s, rate, 12, sent), rate, 2.3)
	repaired := func(frame modem.Frame) bool { return frame.Repaired }

	with := receive(s, rate, audio)
	s.NoRepair = true
	without := receive(s, rate, audio)
	wantFrames(t, with, sent, len(without)+3)
	if slices.ContainsFunc(without, repaired) {
		t.Error("a frame was repaired though that was turned off")
	}
	if sound := slices.DeleteFunc(with, repaired); math.Abs(float64(len(sound)-len(without))) > 1 {
		t.Errorf("%d frames are not marked as repaired, but %d need no repair", len(sound), len(without))
	}
}

func TestOnlyAX25IsRepaired(t *testing.T) {
	const rate = 12_000
	s, sent := modem.Settings{Mode: modem.AFSK1200}, someFrames(2, 30)
	for _, frame := range sent {
		frame[0] = 0x01
	}
	heard := receive(s, rate, noisy(apart(s, rate, 12, sent), rate, 2.3))
	wantFrames(t, heard, sent, len(sent)/3)
	if slices.ContainsFunc(heard, func(frame modem.Frame) bool { return frame.Repaired }) {
		t.Error("a frame without addresses was repaired")
	}
}

func TestTiltIsMeasured(t *testing.T) {
	const rate = 12_000
	for _, s := range []modem.Settings{{Mode: modem.AFSK1200}, {Mode: modem.AFSK1200, Reverse: true}} {
		for _, want := range []float64{-10, 10} {
			heard := receive(s, rate, noisy(tilted(apart(s, rate, 12, someFrames(3, 1)), rate, want), rate, 20))
			if len(heard) != 1 || math.Abs(heard[0].Tilt-want) > 2 {
				t.Errorf("a tilt of %g dB gave %+v", want, heard)
			}
		}
	}
}
