package psk31

import (
	"math"
	"slices"
	"strings"
	"testing"

	"markspace/internal/channel"
	"markspace/internal/modemtest"
	"markspace/internal/peer"
	"markspace/modem"
)

func TestWeakAndAwkwardSignals(t *testing.T) {
	peer.SkipIfShort(t)
	const rate = 4100
	for _, c := range []struct {
		name              string
		offsetHz, driftHz float64
		clockError        float64
		path              *channel.SkyPath
		neighbourHz       float64
		snr               float64
		mostErrors        float64 // per cent
	}{
		{name: "weak", snr: -13, mostErrors: 3.5},
		{name: "off tune", offsetHz: -20, snr: -11, mostErrors: 1},
		{name: "drift", offsetHz: -15, driftHz: 0.5, snr: -10, mostErrors: 1},
		{name: "fast clock", clockError: -0.005, snr: -10, mostErrors: 1},
		{name: "slow clock", clockError: 0.005, snr: -10, mostErrors: 1},
		{name: "fading", path: &channel.Moderate, snr: 0, mostErrors: 5},
		{name: "fast fading", path: &channel.Poor, snr: 5, mostErrors: 5},
		{name: "neighbour", neighbourHz: 1070, snr: -8, mostErrors: 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			random := channel.Seeded(1)
			text := strings.ToLower(channel.Groups(random, 400))
			audio := send(modem.Settings{}, rate+int(math.Round(c.clockError*rate)), text)
			audio = channel.Mistune(audio, rate, c.offsetHz, c.driftHz)
			if c.path != nil {
				audio = c.path.Fade(random, audio, rate)
			}
			if c.neighbourHz != 0 {
				audio = channel.Mix(audio, send(modem.Settings{ToneHz: c.neighbourHz}, rate, channel.Groups(random, 400)), 20)
			}
			copied := receive(modem.Settings{}, rate, channel.AddNoise(random, audio, rate, signalPower, c.snr)).Text()
			if errors := channel.ErrorPercent(text, copied); errors > c.mostErrors {
				t.Errorf("%.1f %% errors, want at most %g:\n%s\n%s", errors, c.mostErrors, text, copied)
			}
		})
	}
}

func TestWeakStationAnswersAStrongOne(t *testing.T) {
	pause := channel.Silence(2, testRate)
	strong := channel.Normalize(send(modem.Settings{ToneHz: 1012}, testRate, call), 30)
	audio := slices.Concat(pause, strong, pause, send(modem.Settings{ToneHz: 985}, testRate, " de N0CALL/p"), pause)
	audio = channel.AddNoise(channel.Seeded(1), audio, testRate, signalPower, -8)
	modemtest.ExpectText(t, receive(modem.Settings{}, testRate, audio), call+" de N0CALL/p")
}

func TestNoAFCStaysOnTheTone(t *testing.T) {
	heard := receive(modem.Settings{NoAFC: true}, testRate, send(modem.Settings{ToneHz: 1001}, testRate, call))
	modemtest.ExpectText(t, heard, call)
	if hz := heard.Chars[0].MarkHz; hz != 1000 {
		t.Errorf("moved to %g Hz", hz)
	}
}
