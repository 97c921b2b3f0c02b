package identify

import (
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

const forecast = "GALE WARNING SOUTHWEST SEVEN INCREASING EIGHT LATER SEA STATE ROUGH RAIN OR SHOWERS VISIBILITY GOOD"

func TestSITORIsNeverTakenForText(t *testing.T) {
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
		if heard := hear(modem.Settings{}, testRate, inNoise(snr, pause(random.Float64()), audio)); len(heard.found) > 0 {
			t.Errorf("seed %d, %g dB: found %v and printed %q", seed, snr, heard.found, heard.Text())
		}
	}
}

// Baudot with one stop bit has seven bits to a character, as SITOR has.
func TestTeletypeAfterSITORIsCopiedWithoutIt(t *testing.T) {
	peer.SkipIfShort(t)
	sent := modem.Settings{Mode: modem.RTTY, MarkHz: 1085, SpaceHz: 915, Baud: 100, StopBits: 1}
	text := strings.Repeat(call, 3)
	sitor := channel.SITOR{MarkHz: sent.MarkHz, SpaceHz: sent.SpaceHz, Baud: 100, Phasing: 10}.Send(forecast[:40], testRate)
	heard := hear(modem.Settings{}, testRate, inNoise(15, sitor, pause(1), send(sent, text)))
	heard.wantFound(t, sent)
	heard.wantText(t, text)
}
