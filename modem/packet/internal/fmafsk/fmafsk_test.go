package fmafsk

import (
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

func newDemodulator(rate int) *Demodulator {
	return New(modem.Settings{Mode: modem.AFSK1200}.WithDefaults(), float64(rate), float64(rate), 1024)
}

func randomTones(seconds float64, rate int) []float32 {
	return channel.KeyedTones(channel.Seeded(4), seconds, rate, 1200, 1200, 2200)
}

// awakeShare is the share of the time in which a signal is taken to be present.
func awakeShare(iq []complex64, rate int) float64 {
	d := newDemodulator(rate)
	var awake int
	for block := range slices.Chunk(iq, 128) {
		if d.Demodulate(block); d.Present() {
			awake += len(block)
		}
	}
	return float64(awake) / float64(len(iq))
}

func TestOnlyASignalWakesTheSearch(t *testing.T) {
	const rate, seconds = 24_000, 4
	random, tones := channel.Seeded(1), randomTones(seconds, rate)
	bare := channel.FMSender{OffsetHz: 700}.Modulate(channel.Silence(seconds, rate), rate)
	for _, c := range []struct {
		name        string
		iq          []complex64
		least, most float64
	}{
		{"nothing", make([]complex64, seconds*rate), 0, 0},
		{"noise", channel.AddIQNoise(random, make([]complex64, seconds*rate), rate, 0), 0, 0.01},
		{"a faint carrier", channel.AddIQNoise(random, bare, rate, -5), 0, 0.01},
		{"a strong carrier", channel.AddIQNoise(random, bare, rate, 30), 0, 0.01},
		{"AFSK too weak to copy", channel.AddIQNoise(random, channel.FMSender{}.Modulate(tones, rate), rate, -5), 0.97, 1},
	} {
		if share := awakeShare(c.iq, rate); share < c.least || share > c.most {
			t.Errorf("%s: awake for %.3f of the time, want %g to %g", c.name, share, c.least, c.most)
		}
	}
}
