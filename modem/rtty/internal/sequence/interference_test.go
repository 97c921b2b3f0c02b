package sequence

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// morse keys a tone with random dots and dashes.
func morse(random *rand.Rand, hz, wpm float64, samples int) []float32 {
	const clickFilterHz = 150
	audio, dot := carrier(hz, samples), int(1.2/wpm*testRate)
	for at := 0; at < samples; {
		at += dot * (1 + 2*random.IntN(2))
		gap := dot * []int{1, 1, 3}[random.IntN(3)]
		clear(audio[min(at, samples):min(at+gap, samples)])
		at += gap
	}
	return channel.BandPass(audio, testRate, hz, clickFilterHz)
}

// throughRig is a 400 Hz filter and fast gain control.
func throughRig(audio []float32) []float32 {
	passed := channel.BandPass(audio, testRate, (amateur.MarkHz+amateur.SpaceHz)/2, 400)
	return channel.GainControl(passed, testRate, 0.04)
}

func TestEitherToneIsEnough(t *testing.T) {
	for _, s := range []modem.Settings{amateur, balloon} {
		for covered, hz := range tonesOf(s) {
			random := channel.Seeded(16)
			text := channel.Groups(random, 30)
			sent := station{Settings: s}.send(text)
			// The other station's far tone lies outside ours.
			other := station{Settings: s, offsetHz: hz - tonesOf(s)[1-covered] + 4, leadBits: 5}
			late := carrier(hz-5, len(sent))
			clear(late[:len(sent)/2])
			for name, audio := range map[string][]float32{
				"a carrier":               channel.Mix(sent, carrier(hz+3, len(sent)), 6),
				"a carrier from half-way": channel.Mix(sent, late, 0),
				"a stronger station":      channel.Mix(sent, other.send(channel.Groups(random, 60))[:len(sent)], 10),
				"Morse":                   channel.Mix(sent, morse(random, hz, 24, len(sent)), 10),
			} {
				if got := hear(s, noisy(channel.Seeded(17), audio, 10)).Text(); got != text {
					t.Errorf("%g Bd with %s on %g Hz: got %q, want %q", s.Baud, name, hz, got, text)
				}
			}
		}
	}
}

func TestLostSamplesAreRiddenThrough(t *testing.T) {
	for snr, most := range map[float64]float64{-7: 2, 30: 0} {
		random := channel.Seeded(18)
		text := channel.Groups(random, 150)
		audio := channel.LoseSamples(random, noisy(random, station{Settings: amateur}.send(text), snr), testRate, 0.001, 1)
		if got := channel.ErrorPercent(text, hear(amateur, audio).Text()); got > most {
			t.Errorf("at %g dB: %.1f %% errors, want at most %g", snr, got, most)
		}
	}
}

// callers sends short calls on different tones, with gaps between them.
func callers(random *rand.Rand, count int) (audio []float32, calls []string) {
	for range count {
		call := channel.Groups(random, 7)[:7]
		caller := station{Settings: amateur, offsetHz: 60*random.Float64() - 30, leadBits: 2 + 8*random.Float64()}
		audio, calls = append(audio, padded(caller.send(call), 0.1+0.7*random.Float64())...), append(calls, call)
	}
	return audio, calls
}

func TestOpenSquelchKeepsAStrongCallersFirstLetters(t *testing.T) {
	s := amateur
	s.NoSquelch = true
	random := channel.Seeded(19)
	audio, calls := callers(random, 10)
	got := hear(s, noisy(random, audio, 20)).Text()
	for _, call := range calls {
		if !strings.Contains(got, call) {
			t.Errorf("%q is not in %q", call, got)
		}
	}
}

func TestNoiseLiftedByGainControlIsNotPrinted(t *testing.T) {
	random := channel.Seeded(20)
	audio, calls := callers(random, 8)
	tuningUp := padded(carrier(amateur.MarkHz, testRate), 0.7)
	audio = slices.Concat(tuningUp, tuningUp, audio)
	if got, want := hear(amateur, throughRig(noisy(random, audio, 15))).Text(), strings.Join(calls, ""); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestFaintWhistleDoesNotHideAStrongSignal(t *testing.T) {
	const text = "CQ DE N0CALL"
	audio := channel.Backwave(padded(station{Settings: bell103}.send(text), 1), testRate, 1170, -35)
	if got := hear(bell103, audio).Text(); got != text {
		t.Errorf("got %q", got)
	}
}
