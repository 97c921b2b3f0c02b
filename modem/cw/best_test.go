package cw

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

func TestWeakAndAwkwardSignals(t *testing.T) {
	peer.SkipIfShort(t)
	type radioPath func(*rand.Rand, []float32) []float32
	mistuned := func(offsetHz, driftHz float64) radioPath {
		return func(_ *rand.Rand, audio []float32) []float32 {
			return channel.Mistune(audio, testRate, offsetHz, driftHz)
		}
	}
	fading := func(random *rand.Rand, audio []float32) []float32 {
		return channel.Moderate.Fade(random, audio, testRate)
	}
	carrier := func(_ *rand.Rand, audio []float32) []float32 {
		return channel.Mix(audio, steadyTone(testHz+31, len(audio)), 20)
	}
	neighbour := func(random *rand.Rand, audio []float32) []float32 {
		other := send(modem.Settings{ToneHz: testHz + 110, WPM: 27}, testRate, channel.Groups(random, 150))
		return channel.Mix(audio, other, 15)
	}
	crowd := func(random *rand.Rand, audio []float32) []float32 {
		for i, offsetHz := range []float64{-200, 200, 320} {
			other := send(modem.Settings{ToneHz: testHz + offsetHz, WPM: float64(22 + 5*i)}, testRate, channel.Groups(random, 120))
			audio = channel.Mix(audio, other, 10)
		}
		return audio
	}
	static := func(everySeconds, decaySeconds, peak float64) radioPath {
		return func(random *rand.Rand, audio []float32) []float32 {
			var level float64
			for i := range audio {
				if level *= 1 - 1/(decaySeconds*testRate); random.Float64() < 1/(everySeconds*testRate) {
					level = peak
				}
				audio[i] += float32(level * random.NormFloat64())
			}
			return audio
		}
	}
	for _, c := range []struct {
		name       string
		sender     sender
		path       radioPath
		snr        float64
		mostErrors float64 // per cent
	}{
		{"weak", sender{wpm: 22}, nil, -10, 5},
		{"weak without steady phase", sender{wpm: 22, restart: true}, nil, -9, 5},
		{"weak and fast", sender{wpm: 50}, nil, -4, 4},
		{"hand-sent", sender{wpm: 22, scatter: 0.15}, nil, -5, 5},
		{"heavy", sender{wpm: 30, weight: 0.3}, nil, -2, 3},
		{"light", sender{wpm: 30, weight: -0.3}, nil, -2, 3},
		{"Farnsworth", sender{wpm: 30, stretch: 9}, nil, 0, 3},
		{"chirp", sender{wpm: 30, chirpHz: 40}, nil, 10, 3},
		{"off tune", sender{wpm: 30}, mistuned(-47, 0), -6, 3},
		{"drift", sender{wpm: 30}, mistuned(-20, 1), -4, 3},
		{"fading", sender{wpm: 25}, fading, 5, 10},
		{"carrier", sender{wpm: 30}, carrier, -3, 3},
		{"neighbour", sender{wpm: 30}, neighbour, 0, 3},
		{"crowded band", sender{wpm: 30}, crowd, 0, 3},
		{"static crashes", sender{wpm: 25}, static(1, 0.04, 8), 0, 12},
		{"electric fence", sender{wpm: 25}, static(0.25, 0.0025, 30), 0, 12},
	} {
		t.Run(c.name, func(t *testing.T) {
			random := channel.Seeded(1)
			text := channel.Groups(random, 80)
			audio := c.sender.send(random, text)
			if c.path != nil {
				audio = c.path(random, audio)
			}
			copied := receive(modem.Settings{}, testRate, channel.AddNoise(random, audio, testRate, channel.TonePower, c.snr)).Text()
			if errors := channel.ErrorPercent(text, copied); errors > c.mostErrors {
				t.Errorf("%.1f %% errors, want at most %g:\n%s\n%s", errors, c.mostErrors, text, copied)
			}
		})
	}
}

func TestShortMessagesAreRightFromTheFirstLetter(t *testing.T) {
	peer.SkipIfShort(t)
	for _, wpm := range []float64{5, 9, 14, 20, 33, 50} {
		for _, text := range []string{"K", "TEST", "5NN TU", "A B C", "EE", "0"} {
			if got := receive(modem.Settings{}, testRate, send(modem.Settings{WPM: wpm}, testRate, text)).Text(); got != text {
				t.Errorf("at %g wpm: copied %q, want %q", wpm, got, text)
			}
		}
	}
}

func TestFastFiguresAreNotTakenForACarrier(t *testing.T) {
	const text = "NR 908198 84643 67856 K"
	modemtest.ExpectText(t, receive(modem.Settings{}, testRate, send(modem.Settings{WPM: 50}, testRate, text)), text)
}

func TestAnotherStationIsFollowed(t *testing.T) {
	audio := slices.Concat(
		channel.Normalize(send(modem.Settings{WPM: 40, ToneHz: 690}, testRate, "CQ DE N0CALL K "), 20),
		channel.Silence(0.5, testRate),
		send(modem.Settings{WPM: 12, ToneHz: 725}, testRate, "DE N0CALL/P "),
		send(modem.Settings{WPM: 30, ToneHz: 705}, testRate, "QSL 73"))
	audio = channel.AddNoise(channel.Seeded(1), audio, testRate, channel.TonePower, 0)
	modemtest.ExpectText(t, receive(modem.Settings{}, testRate, audio), "CQ DE N0CALL K DE N0CALL/P QSL 73")
}

func TestAnAnswerAtAnotherSpeedIsRightFromItsFirstLetter(t *testing.T) {
	peer.SkipIfShort(t)
	for _, speeds := range [][2]float64{{10, 40}, {12, 30}, {14, 45}, {20, 48}, {40, 10}, {30, 14}} {
		for _, answer := range []string{"SP TU", "FB", "OK"} {
			audio := slices.Concat(send(modem.Settings{WPM: speeds[0]}, testRate, "DE N0CALL "),
				channel.Silence(max(0, 7*dotSeconds(speeds[1])-0.5), testRate), // so that the gap parts words at either speed
				send(modem.Settings{WPM: speeds[1]}, testRate, answer))
			if got, want := receive(modem.Settings{}, testRate, noisy(channel.Seeded(1), audio, 15)).Text(), "DE N0CALL "+answer; got != want {
				t.Errorf("at %g wpm: copied %q, want %q", speeds, got, want)
			}
		}
	}
}

func TestAPauseIsNotFilledFromANeighbour(t *testing.T) {
	peer.SkipIfShort(t)
	over := append(send(modem.Settings{WPM: 25}, testRate, call), channel.Silence(4, testRate)...)
	for _, c := range []struct{ offsetHz, strongerDB float64 }{{60, 8}, {-55, 3}, {-75, 10}, {110, 15}, {-150, 25}} {
		random := channel.Seeded(1)
		other := send(modem.Settings{ToneHz: testHz + c.offsetHz, WPM: 29}, testRate, channel.Groups(random, 70))
		audio := noisy(random, channel.Mix(slices.Concat(over, over), other, c.strongerDB), 0)
		if got, want := receive(modem.Settings{}, testRate, audio).Text(), call+" "+call; got != want {
			t.Errorf("%+v: copied %q, want %q", c, got, want)
		}
	}
}

func TestGivenSpeedSettlesWhatTimingCannot(t *testing.T) {
	audio := send(modem.Settings{WPM: 30}, testRate, "TTTT")
	modemtest.ExpectText(t, receive(modem.Settings{WPM: 30}, testRate, audio), "TTTT")
	modemtest.ExpectText(t, receive(modem.Settings{WPM: 10}, testRate, audio), "H")
}

func TestPitchIsMeasuredUnlessFixed(t *testing.T) {
	audio := send(modem.Settings{ToneHz: 712.5}, testRate, "PARIS")
	for noAFC, want := range map[bool]float64{false: 712.5, true: testHz} {
		heard := receive(modem.Settings{NoAFC: noAFC}, testRate, audio)
		modemtest.ExpectText(t, heard, "PARIS")
		for _, char := range heard.Chars {
			if math.Abs(char.MarkHz-want) > 1 {
				t.Errorf("with NoAFC %v, %s is at %.1f Hz, want %g", noAFC, char.Text, char.MarkHz, want)
			}
		}
	}
}

func TestEverySignComesBack(t *testing.T) {
	transmitter := modemtest.Must(NewTransmitter(modem.Settings{WPM: 40}, testRate))
	var audio []float32
	var want strings.Builder
	for _, s := range signs {
		audio = transmitter.Code(audio, s.code)
		want.WriteString(s.text)
	}
	heard := receive(modem.Settings{}, testRate, audio)
	modemtest.ExpectText(t, heard, want.String())
	if !slices.EqualFunc(heard.Chars, signs, func(char modem.Char, s sign) bool { return char.Code == s.code }) {
		t.Error("the codes differ from those sent")
	}
}

func TestUnknownPatternIsMarked(t *testing.T) {
	modemtest.ExpectText(t, receive(modem.Settings{}, testRate, send(modem.Settings{WPM: 30}, testRate, "CQ <QQ> DE")), "CQ * DE")
}
