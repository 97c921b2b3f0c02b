package cw

import (
	"math/rand/v2"
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

func TestErrorsFallAsTheSignalRises(t *testing.T) {
	const text = "CQ DE N0CALL 599"
	modemtest.TestSweep(t, modemtest.Sweep{
		New:      NewReceiver,
		Plain:    []modem.Design{modem.Filter},
		Signal:   send(modem.Settings{WPM: 28}, testRate, text),
		Text:     text,
		Rig:      channel.Rig{Rate: testRate, CentreHz: testHz, WidthHz: 100, Power: channel.TonePower},
		LimitSNR: -11,
	})
}

func noisy(random *rand.Rand, audio []float32, snr float64) []float32 {
	return channel.AddNoise(random, audio, testRate, channel.TonePower, snr)
}

// Two overs with a pause between them try the first and last letters twice.
func TestStrongSignalsReadClean(t *testing.T) {
	peer.SkipIfShort(t)
	const first, second = "THE RIG IS 5 W", "ES ANT 40 M"
	type rig func(*rand.Rand, []float32) []float32
	gainControl := func(widthHz, decaySeconds, snr float64) rig {
		return func(random *rand.Rand, audio []float32) []float32 {
			return channel.GainControl(channel.BandPass(noisy(random, audio, snr), testRate, testHz, widthHz), testRate, decaySeconds)
		}
	}
	backwave := func(level, snr float64) rig {
		return func(random *rand.Rand, audio []float32) []float32 {
			return noisy(random, channel.Backwave(audio, testRate, testHz, level), snr)
		}
	}
	codec := func(random *rand.Rand, audio []float32) []float32 {
		return channel.Codec(random, audio, testRate, testHz, -30)
	}
	room := func(random *rand.Rand, audio []float32) []float32 {
		return noisy(random, channel.Reverberate(random, audio, testRate, -6, 0.5), 50)
	}
	for _, c := range []struct {
		name   string
		sender sender
		rig    rig
	}{
		{"gain control", sender{wpm: 25}, gainControl(300, 0.04, 15)},
		{"gain control and a hand key", sender{wpm: 18, scatter: 0.12}, gainControl(400, 0.06, 20)},
		{"gain control, slow sender", sender{wpm: 8}, gainControl(250, 0.1, 20)},
		{"gain control, fast sender", sender{wpm: 45}, gainControl(500, 0.03, 25)},
		{"loud backwave", sender{wpm: 30}, backwave(-20, 40)},
		{"loud backwave before a slow sender", sender{wpm: 12}, backwave(-20, 45)},
		{"backwave near the noise", sender{wpm: 12}, backwave(-28, 20)},
		{"backwave and no noise", sender{wpm: 45}, backwave(-45, channel.NoNoise)},
		{"codec", sender{wpm: 35}, codec},
		{"codec and Farnsworth spacing", sender{wpm: 15, stretch: 8}, codec},
		{"room", sender{wpm: 16}, room},
	} {
		t.Run(c.name, func(t *testing.T) {
			random := channel.Seeded(1)
			audio := slices.Concat(c.sender.send(random, first), channel.Silence(3, testRate), c.sender.send(random, second))
			modemtest.ExpectText(t, receive(modem.Settings{}, testRate, c.rig(random, audio)), first+" "+second)
		})
	}
}

func TestKeyedFromTheFirstSample(t *testing.T) {
	const text = "MY QTH"
	for _, s := range []sender{{wpm: 6}, {wpm: 18, weight: -0.5}, {wpm: 25, weight: 0.3}, {wpm: 45}} {
		audio := channel.Mistune(s.send(channel.Seeded(1), text), testRate, -17, 0)
		start := slices.IndexFunc(audio, func(sample float32) bool { return sample > 0.5 })
		if got := receive(modem.Settings{}, testRate, audio[start:]).Text(); got != text {
			t.Errorf("%+v: copied %q, want %q", s, got, text)
		}
	}
}

func TestAFirstWordOfOneLetterIsParted(t *testing.T) {
	const text = "R TNX"
	for _, s := range []sender{{wpm: 25}, {wpm: 20, stretch: 1}, {wpm: 15, stretch: 4}, {wpm: 18, stretch: 6}} {
		if got := receive(modem.Settings{}, testRate, noisy(channel.Seeded(1), s.send(channel.Seeded(1), text), 20)).Text(); got != text {
			t.Errorf("%+v: copied %q, want %q", s, got, text)
		}
	}
}

// The delay is counted in samples fed, not by the clock.
func TestStrongSignalsArePrintedAtOnce(t *testing.T) {
	const mostSeconds = 0.7
	for _, s := range []sender{{wpm: 12}, {wpm: 18, scatter: 0.1}, {wpm: 28}, {wpm: 45}} {
		random := channel.Seeded(1)
		audio := noisy(random, append(s.send(random, call), channel.Silence(3, testRate)...), 10)
		delays := modemtest.Delays(modemtest.Must(NewReceiver(modem.Settings{}, testRate)), testRate, audio)
		if len(delays) != len(call) || delays[len(delays)/2] > mostSeconds {
			t.Errorf("%+v: delays are %.2f, want %d with a median of at most %g s", s, delays, len(call), mostSeconds)
		}
	}
}

func TestASecondOfSilenceBringsOutTheLastLetters(t *testing.T) {
	for _, c := range []struct{ wpm, snr float64 }{{5, 10}, {20, channel.NoNoise}, {20, -7}, {45, 10}} {
		random := channel.Seeded(1)
		receiver := modemtest.Must(NewReceiver(modem.Settings{}, testRate))
		var heard modem.Transcript
		for _, over := range []struct{ sent, all string }{{"CQ DE", "CQ DE"}, {" K", "CQ DE K"}} {
			audio := send(modem.Settings{WPM: c.wpm}, testRate, over.sent)
			audio = audio[:len(audio)-int(2.5*dotSeconds(c.wpm)*testRate)] // it stops just after the last mark
			receiver.Receive(noisy(random, audio, c.snr), &heard)
			receiver.Receive(channel.Silence(1, testRate), &heard)
			if got := heard.Text(); got != over.all {
				t.Errorf("%+v: copied %q, want %q", c, got, over.all)
			}
		}
	}
}
