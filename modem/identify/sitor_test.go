package identify

import (
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

const forecast = "GALE WARNING SOUTHWEST SEVEN INCREASING EIGHT LATER SEA STATE ROUGH RAIN OR SHOWERS VISIBILITY GOOD"

func TestSITORIsNeverTakenForAnotherMode(t *testing.T) {
	t.Parallel()
	count := uint64(40)
	if testing.Short() {
		count = 6
	}
	for seed := range count {
		random := channel.Seeded(seed)
		markHz := between(random, 700, 3000)
		spaceHz := markHz + pick(random, -170.0, 170, -200, 400)
		text := pick(random, forecast, channel.Groups(random, 60))
		audio := channel.SITOR{MarkHz: markHz, SpaceHz: spaceHz, Baud: pick(random, 99.5, 100, 100.3), Phasing: random.IntN(30)}.Send(text, testRate)
		audio = audio[random.IntN(len(audio)/2):]
		audio = audio[:min(len(audio), int(pick(random, 0.7, 1, 1.5, 2, 3, 5)*testRate))]
		snr := pick(random, -5.0, 0, 10, 30, 90)
		heard := hear(modem.Settings{}, testRate, inNoise(snr, pause(random.Float64()), audio))
		if slices.ContainsFunc(heard.found, func(s modem.Settings) bool { return s.Mode != modem.NAVTEX }) {
			t.Errorf("seed %d, %g dB: found %v and printed %q", seed, snr, heard.found, heard.Text())
		}
	}
}

func TestSITORIsFoundEitherWayUpAndWhenWeak(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ markHz, spaceHz, snr float64 }{{1085, 915, 30}, {2125, 2295, 0}, {1500, 1925, 0}, {1785, 1615, -9}} {
		audio := channel.SITOR{MarkHz: c.markHz, SpaceHz: c.spaceHz, Baud: 100, Phasing: 10, Idle: 4}.Send(forecast, testRate)
		heard := hear(modem.Settings{}, testRate, inNoise(c.snr, pause(1), audio))
		heard.wantFound(t, modem.Settings{Mode: modem.NAVTEX, MarkHz: c.markHz, SpaceHz: c.spaceHz})
		heard.wantText(t, forecast)
	}
}

// Baudot with one stop bit has seven bits to a character, as SITOR has.
func TestSITORAndThenTeletypeOnItsTonesAreBothCopied(t *testing.T) {
	peer.SkipIfShort(t)
	sent := modem.Settings{Mode: modem.RTTY, MarkHz: 1085, SpaceHz: 915, Baud: 100, StopBits: 1}
	text := strings.Repeat(call, 3)
	sitor := channel.SITOR{MarkHz: sent.MarkHz, SpaceHz: sent.SpaceHz, Baud: 100, Phasing: 10}.Send(forecast[:40], testRate)
	heard := hear(modem.Settings{}, testRate, inNoise(15, sitor, pause(1), send(sent, text)))
	heard.wantFound(t, modem.Settings{Mode: modem.NAVTEX}, sent)
	heard.wantText(t, forecast[:40]+text)
}
