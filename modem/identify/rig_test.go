package identify

import (
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

func TestSignalsAreFoundThroughTheRig(t *testing.T) {
	peer.SkipIfShort(t)
	const text = "CQ DE N0CALL 599 K"
	for i, effect := range channel.Effects {
		t.Run(effect.Name, func(t *testing.T) {
			t.Parallel()
			random := channel.Seeded(uint64(i))
			hz := between(random, 500, 1500)
			for _, c := range []struct {
				sent    modem.Settings
				widthHz float64
			}{
				{modem.Settings{Mode: modem.RTTY, MarkHz: hz - 85, SpaceHz: hz + 85}, 300},
				{modem.Settings{Mode: modem.CW, ToneHz: hz, WPM: between(random, 20, 32)}, 200},
				{modem.Settings{Mode: modem.PSK31, ToneHz: hz}, 100},
			} {
				rig := channel.Rig{Rate: testRate, CentreHz: hz, WidthHz: c.widthHz, Power: channel.TonePower, SNR: pick(random, 12, 30, channel.NoNoise)}
				heard := hear(modem.Settings{}, testRate, channel.Normalize(effect.Apply(random, send(c.sent, text), rig), 0.5))
				heard.wantFound(t, c.sent)
				heard.wantText(t, text)
			}
		})
	}
}

func TestPSK31IsFoundByTrialDecoding(t *testing.T) {
	peer.SkipIfShort(t)
	random := channel.Seeded(1)
	text := strings.ToLower(channel.Groups(random, 40))
	for name, audio := range map[string][]float32{
		"room":    channel.Reverberate(random, send(psk, text), testRate, -3, 0.4),
		"flutter": channel.Flutter.Fade(random, send(psk, text), testRate),
	} {
		heard, told := hear(modem.Settings{}, testRate, inNoise(30, audio)), hear(psk, testRate, inNoise(30, audio))
		if heard.wantFound(t, psk); channel.ErrorPercent(text, heard.Text()) > channel.ErrorPercent(text, told.Text()) {
			t.Errorf("%s: copied %q, and %q when told", name, heard.Text(), told.Text())
		}
	}
}

func TestLightAndHeavyMorseIsFound(t *testing.T) {
	const hz, unit = 800, 0.06
	for _, weighting := range []float64{-0.5 * unit, 0.5 * unit} {
		var audio []float32
		for _, sign := range "-.-. --.-  -.. .  -. ----- -.-. .- .-.. .-.." {
			if length := map[rune]float64{'.': unit, '-': 3 * unit}[sign]; length > 0 {
				audio = slices.Concat(audio, withCarrier(pause(length+weighting), hz, 0.5), pause(unit-weighting))
			} else {
				audio = append(audio, pause(2*unit)...)
			}
		}
		hear(modem.Settings{}, testRate, inNoise(30, audio)).wantFound(t, modem.Settings{Mode: modem.CW, ToneHz: hz})
	}
}

func TestProductsOfHumAndOverdriveAreNotStations(t *testing.T) {
	peer.SkipIfShort(t)
	for seed := uint64(15); seed < 20; seed++ {
		random := channel.Seeded(seed)
		sent := modem.Settings{Mode: modem.CW, ToneHz: between(random, 500, 2000), WPM: between(random, 15, 32)}
		audio := append(pause(2*random.Float64()), send(sent, channel.Groups(random, 25))...)
		audio = channel.Clip(channel.Hum(audio, testRate, pick(random, 50.0, 60)), 15)
		hear(modem.Settings{}, testRate, inNoise(25, audio[:min(len(audio), 10*testRate)])).wantFound(t, sent)
	}
}

func TestSignalInHandIsNotDelayed(t *testing.T) {
	peer.SkipIfShort(t)
	for _, sent := range []modem.Settings{{Mode: modem.RTTY}, {Mode: modem.CW}, {Mode: modem.PSK31}} {
		audio := inNoise(10, sendText(sent, testRate, strings.Repeat(call+" ", 5), 20), pause(2))
		median := func(receiver modem.Receiver) float64 {
			delays := modemtest.Delays(receiver, testRate, audio)
			return delays[len(delays)/2]
		}
		bare := median(modemtest.Must(receiverFor(sent, testRate)))
		for _, given := range []modem.Settings{sent, {}} {
			// The letters from before it was found come late, which moves the median a little.
			if got := median(modemtest.Must(NewReceiver(given, testRate, nil))); got > bare+0.1 {
				t.Errorf("%s, given %q: a median delay of %.2f s, and %.2f s from its receiver alone", sent.Mode, given.Mode, got, bare)
			}
		}
	}
}

// A pipe that stalls is played a second of digital silence.
func TestPauseBringsOutASignalThatNoSearchHasSeen(t *testing.T) {
	// The characters fall between the searches at four and at six seconds.
	audio := inNoise(15, pause(3.5), send(modem.Settings{Mode: modem.ASCII, Baud: 300}, call))
	var heard session
	receiver := modemtest.Must(NewReceiver(modem.Settings{}, testRate, nil))
	receiver.Receive(audio, &heard)
	heard.wantText(t, "")
	receiver.Receive(pause(5.98-float64(len(audio))/testRate), &heard)
	heard.wantText(t, call)
}
