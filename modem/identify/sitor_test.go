package identify

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// sitorCodes are ITU-R M.476's letters, A to Z, and its space.
const sitorCodes = "\x47\x72\x1d\x53\x56\x1b\x35\x69\x4d\x17\x1e\x65\x39\x59\x71\x2d\x2e\x55\x4b\x74\x4e\x3c\x27\x3a\x2b\x63\x5c"

// sendSITOR sends text as mode B does: phasing signals, then each character
// twice, five places apart.
func sendSITOR(random *rand.Rand, phasing int, text string, markHz, spaceHz, baud float64) (audio []float32) {
	const alpha, repetition, lag = 0x0f, 0x66, 2
	codeAt := func(i int, otherwise byte) byte {
		switch {
		case i < 0 || i >= len(text):
			return otherwise
		case text[i] >= 'A':
			return sitorCodes[text[i]-'A']
		case text[i] == ' ':
			return sitorCodes[26]
		}
		return sitorCodes[random.IntN(26)]
	}
	var turns, sent float64
	for i := -phasing; i < len(text)+lag; i++ {
		for _, code := range [...]byte{codeAt(i, repetition), codeAt(i-lag, alpha)} {
			for bit := range 7 {
				hz := []float64{spaceHz, markHz}[code>>bit&1]
				for sent++; float64(len(audio)) < sent*testRate/baud; turns += hz / testRate {
					audio = append(audio, float32(math.Sin(2*math.Pi*turns)))
				}
			}
		}
	}
	return audio
}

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
		audio := sendSITOR(random, random.IntN(30), text, markHz, spaceHz, pick(random, 99.5, 100, 100.3))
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
	sitor := sendSITOR(channel.Seeded(1), 10, forecast[:40], sent.MarkHz, sent.SpaceHz, 100)
	heard := hear(modem.Settings{}, testRate, inNoise(15, sitor, pause(1), send(sent, text)))
	heard.wantFound(t, sent)
	heard.wantText(t, text)
}
