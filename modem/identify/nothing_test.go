package identify

import (
	"encoding/binary"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// sox runs sox from an input through effects, and returns the audio.
func sox(t testing.TB, stdin string, rate int, input, effects string) []float32 {
	t.Helper()
	raw := peer.Run(t, stdin, "sox", strings.Fields(fmt.Sprintf("-R %s -L -r %d -c 1 -t f32 - %s", input, rate, effects))...)
	audio := make([]float32, len(raw)/4)
	modemtest.Must(binary.Decode([]byte(raw), binary.LittleEndian, audio))
	return audio
}

func speech(t testing.TB, rate int, voice string) []float32 {
	const words = "The quick brown fox jumps over the lazy dog. Your report is five and nine, " +
		"and the weather here is cold and wet. Dah dit dah dit, dah dah dit dah. Back to you, over."
	return sox(t, peer.Run(t, "", "espeak-ng", "-v", voice, "--stdout", words), rate, "-t wav -", "")
}

// melody plays random notes whose lengths and rests are whole beats, as Morse's are.
func melody(t testing.TB, rate int, seed uint64, timbre string, beat float64) []float32 {
	random := channel.Seeded(seed)
	var notes []string
	for seconds := 0.0; seconds < 10; {
		length, rest := pick(random, 1.0, 1, 3)*beat, pick(random, 0.0, 1, 1)*beat
		notes = append(notes, fmt.Sprintf("synth %g %s %s vol 0.5 pad 0 %g", length, timbre, pick(random, "C5", "D5", "E5", "G5"), rest))
		seconds += length + rest
	}
	return sox(t, "", rate, "-n", strings.Join(notes, " : "))
}

func TestOtherSoundsPrintNothing(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	sounds := map[string]func(*testing.T) []float32{
		"silence": func(*testing.T) []float32 { return pause(5) },
		"nothing": func(*testing.T) []float32 { return nil },
		"noise":   func(*testing.T) []float32 { return channel.Noise(channel.Seeded(1), 30, testRate) },
		"narrow noise": func(t *testing.T) []float32 {
			return sox(t, "", testRate, "-n", "synth 15 whitenoise sinc 550-850")
		},
		"chord": func(t *testing.T) []float32 {
			return sox(t, "", testRate, "-n", "synth 10 sine C5 sine C#5 sine E5 remix - tremolo 6")
		},
		"speech": func(t *testing.T) []float32 {
			return append(speech(t, testRate, "en"), speech(t, testRate, "en+f3")...)
		},
	}
	// One note of this tune spells letters, and its overtones weigh as much as the other note.
	sounds["two notes"] = func(t *testing.T) []float32 {
		steps := strings.NewReplacer(".", "synth 0.05 sawtooth E4 pad 0 0.05 : ", "-", "synth 0.15 sawtooth E4 pad 0 0.05 : ",
			" ", "synth 0.1 sawtooth B4 pad 0 0.1 : ")
		return sox(t, "", testRate, "-n", strings.TrimSuffix(steps.Replace("-.-. --.- -.. . -. ----- -.-. .- .-.."), ": "))
	}
	for seed, timbre := range []string{"sine", "square", "pluck"} {
		sounds[timbre] = func(t *testing.T) []float32 { return melody(t, testRate, uint64(seed), timbre, 0.06*float64(1+seed)) }
	}
	for name, sound := range sounds {
		t.Run(name, func(t *testing.T) {
			audio := sound(t)
			if heard := hear(modem.Settings{}, testRate, audio); len(heard.found)+len(heard.Chars)+len(heard.Frames) > 0 {
				t.Errorf("found %v and printed %q", heard.found, heard.Text())
			}
			skim(modem.Settings{}, inAudio, audio).wantTexts(t)
		})
	}
}

func TestSpeechAroundASignalPrintsNothing(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	talk := speech(t, testRate, "en")[:4*testRate]
	for _, sent := range []modem.Settings{balloon, {Mode: modem.RTTY, MarkHz: 500}, {Mode: modem.PSK31, ToneHz: 500}} {
		heard := hear(modem.Settings{}, testRate, inNoise(30, talk, pause(1), send(sent, call), pause(1), talk))
		heard.wantFound(t, sent)
		heard.wantText(t, call)
	}
}

// BenchmarkSearching reports the share of one core that searching takes in real
// time, and all the memory that the process has taken from the system.
func BenchmarkSearching(b *testing.B) {
	const rate = 48000
	for name, audio := range map[string][]float32{
		"noise":  channel.Noise(channel.Seeded(1), 10, rate),
		"speech": speech(b, rate, "en"),
		"music":  melody(b, rate, 1, "square", 0.125),
	} {
		for _, mode := range []modem.Mode{modem.Auto, modem.RTTY} {
			b.Run(name+"/"+string(mode), func(b *testing.B) {
				receiver := modemtest.Must(NewReceiver(modem.Settings{Mode: mode}, rate, nil))
				for range 3 { // fills the history
					receiver.Receive(audio, nowhere{})
				}
				for b.Loop() {
					receiver.Receive(audio, nowhere{})
				}
				var memory runtime.MemStats
				runtime.ReadMemStats(&memory)
				b.ReportMetric(100*b.Elapsed().Seconds()/float64(b.N*len(audio))*rate, "%core")
				b.ReportMetric(float64(memory.Sys)/1e6, "MB")
			})
		}
	}
}
