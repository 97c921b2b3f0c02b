package identify

import (
	"math"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// swell multiplies audio by a gain that changes with time, in seconds.
func swell(audio []float32, gain func(time float64) float64) []float32 {
	for i := range audio {
		audio[i] *= float32(gain(float64(i) / testRate))
	}
	return audio
}

func withCarrier(audio []float32, hz, amplitude float64) []float32 {
	for i := range audio {
		audio[i] += float32(amplitude * math.Sin(2*math.Pi*hz*float64(i)/testRate))
	}
	return audio
}

func TestFadingSignalsAreFound(t *testing.T) {
	for _, sent := range []modem.Settings{weather, balloon, morse} {
		faded := swell(send(sent, call), func(time float64) float64 { return 0.6 + 0.4*math.Cos(2*math.Pi*time/1.5) })
		heard := hear(modem.Settings{}, testRate, inNoise(20, faded))
		heard.wantFound(t, sent)
		heard.wantText(t, call)
	}
}

func TestMorseIsFoundThroughGainControl(t *testing.T) {
	const settlingSeconds = 0.03
	audio, level := inNoise(10, send(morse, call)), 0.5
	for i, sample := range audio {
		level += (math.Abs(float64(sample)) - level) / (settlingSeconds * testRate)
		audio[i] = float32(0.1 * float64(sample) / level)
	}
	hear(modem.Settings{}, testRate, audio).wantFound(t, morse)
}

func TestTeletypeIsFoundBesideALouderCarrier(t *testing.T) {
	sent := modem.Settings{Mode: modem.RTTY, MarkHz: 1500, SpaceHz: 1670}
	hear(modem.Settings{}, testRate, inNoise(10, withCarrier(send(sent, call), 1800, 3))).wantFound(t, sent)
}

func TestTeletypeIsFoundByTrialDecoding(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	amateur := modem.Settings{Mode: modem.RTTY, MarkHz: 1500, SpaceHz: 1670}
	telemetry := modem.Settings{Mode: modem.ASCII, MarkHz: 1500, SpaceHz: 1075, Baud: 100, Bits: 7}
	flutter := func(audio []float32) []float32 { return channel.Flutter.Fade(channel.Seeded(2), audio, testRate) }
	carrierBetween := func(audio []float32) []float32 { return withCarrier(audio, 1585, 6) }
	for _, c := range []struct {
		sent modem.Settings
		harm func([]float32) []float32
		snr  float64
	}{{amateur, flutter, 0}, {telemetry, flutter, 5}, {amateur, carrierBetween, 0}} {
		text := channel.Groups(channel.Seeded(3), 100)
		heard := hear(modem.Settings{}, testRate, inNoise(c.snr, c.harm(send(c.sent, text))))
		if heard.wantFound(t, c.sent); channel.ErrorPercent(text, heard.Text()) > 15 {
			t.Errorf("%v: copied %q", c.sent, heard.Text())
		}
	}
}

func TestHarmonicOfOverdrivenAudioIsNotTakenForATone(t *testing.T) {
	sent := modem.Settings{Mode: modem.RTTY, MarkHz: 2125, SpaceHz: 2295}
	audio := inNoise(20, pause(1), send(sent, channel.Groups(channel.Seeded(6), 30)))
	for i, sample := range audio {
		audio[i] = float32(math.Copysign(0.7, float64(sample)))
	}
	hear(modem.Settings{}, testRate, audio).wantFound(t, sent)
}

func TestLoudestOfACrowdIsCopiedThoughRecognizedLater(t *testing.T) {
	const text = "cq cq cq de n0call n0call pse k"
	faint := swell(send(modem.Settings{Mode: modem.PSK31, ToneHz: 1400}, "the quick brown fox jumps over the"), func(float64) float64 { return 0.5 })
	audio := send(psk, text)
	for i := range min(len(audio), len(faint)) {
		audio[i] += faint[i]
	}
	if heard := hear(modem.Settings{}, testRate, inNoise(15, audio)); len(heard.found) < 2 || !strings.Contains(heard.Text(), text) {
		t.Errorf("found %v and copied %q", heard.found, heard.Text())
	}
}

func TestShortCleanMessageIsFound(t *testing.T) {
	for _, sent := range []modem.Settings{{Mode: modem.ASCII}, {Mode: modem.ASCII, Baud: 300}} {
		hear(modem.Settings{}, testRate, send(sent, "HELLO WORLD")).wantText(t, "HELLO WORLD")
	}
}

func TestWeakLoneHFFrameIsHeardAsWhenTold(t *testing.T) {
	for _, markHz := range []float64{700, 1310, 2110} {
		sent := modem.Settings{Mode: modem.AFSK300, MarkHz: markHz}
		audio := inNoise(0, pause(2), sendFrames(sent, testRate, 1), pause(2))
		if told, heard := hear(sent, testRate, audio), hear(modem.Settings{}, testRate, audio); len(told.Frames) != 1 || len(heard.Frames) != 1 {
			t.Errorf("at %g Hz: %d frames when told, %d when not", markHz, len(told.Frames), len(heard.Frames))
		}
	}
}
