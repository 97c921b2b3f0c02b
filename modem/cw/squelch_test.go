package cw

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// speech is a few seconds of a synthetic voice.
func speech(t *testing.T, voice string) []float32 {
	wav := peer.Run(t, "", "espeak-ng", "-v", voice, "--stdout", "The quick brown fox jumps over the lazy dog. Back to you, over.")
	raw := peer.Run(t, wav, "sox", "-R", "-t", "wav", "-", "-L", "-r", strconv.Itoa(testRate), "-t", "f32", "-")
	audio := make([]float32, len(raw)/4)
	modemtest.Must(binary.Decode([]byte(raw), binary.LittleEndian, audio))
	return audio
}

// melody plucks random notes around the test's pitch, on a beat as even as Morse's.
func melody() (audio []float32) {
	const beat = testRate / 8
	random := channel.Seeded(1)
	for range 60 {
		semitones := []float64{-5, -3, -1, 0, 2, 4}[random.IntN(6)]
		note := dsp.NewOscillator(testHz*math.Exp2(semitones/12), testRate)
		for i := range beat * (1 + random.IntN(3)) {
			audio = append(audio, imag(note.Next())*float32(math.Exp(-float64(i)/beat)))
		}
	}
	return audio
}

// teleprinter shifts at random between the test's pitch and 170 Hz below, at 45 Bd.
func teleprinter() (audio []float32) {
	random := channel.Seeded(1)
	tone := dsp.NewOscillator(testHz, testRate)
	for range 450 {
		tone.Tune(testHz-170*float64(random.IntN(2)), testRate)
		for range testRate / 45 {
			audio = append(audio, imag(tone.Next()))
		}
	}
	return audio
}

// onTheAir joins some sounds and pauses before and after them, and adds a little noise.
func onTheAir(sounds ...[]float32) []float32 {
	pause := channel.Silence(2, testRate)
	audio := slices.Concat(pause, slices.Concat(sounds...), pause)
	return channel.AddNoise(channel.Seeded(1), audio, testRate, channel.TonePower, 30)
}

func TestOtherSoundsPrintNothing(t *testing.T) {
	for name, sound := range map[string][]float32{
		"music":                        melody(),
		"carrier":                      steadyTone(testHz, 3*testRate),
		"teleprinter":                  teleprinter(),
		"noise behind a narrow filter": channel.BandPass(channel.Noise(channel.Seeded(1), 20, testRate), testRate, testHz, 60),
		"key clicks":                   send(modem.Settings{ToneHz: testHz + 150, WPM: 27}, testRate, call),
	} {
		t.Run(name, func(t *testing.T) { modemtest.ExpectText(t, receive(modem.Settings{}, testRate, onTheAir(sound)), "") })
	}
}

func TestSpeechAroundASignalPrintsNothing(t *testing.T) {
	before, after := speech(t, "en"), speech(t, "en+f3")
	pause := channel.Silence(0.5, testRate)
	for _, toneHz := range []float64{500, 700} {
		s := modem.Settings{ToneHz: toneHz}
		modemtest.ExpectText(t, receive(s, testRate, onTheAir(before, channel.Normalize(send(s, testRate, call), 0.15), pause, after)), call)
	}
}
