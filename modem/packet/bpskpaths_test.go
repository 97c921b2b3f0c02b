package packet

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

const bpskRate = 8000

var (
	bpsk300  = modem.Settings{Mode: modem.BPSK300}.WithDefaults()
	bpsk1200 = modem.Settings{Mode: modem.BPSK1200}.WithDefaults()
)

// A bpskPath is what happens to each transmission between the sender and the noise.
type bpskPath func(random *rand.Rand, audio []float32) []float32

func steadyPath(_ *rand.Rand, audio []float32) []float32 { return audio }

func skyPath(sky channel.SkyPath) bpskPath {
	return func(random *rand.Rand, audio []float32) []float32 { return sky.Fade(random, audio, bpskRate) }
}

// morsePath adds dots and dashes, so many dB above the signal and anywhere within 150 Hz of its middle.
func morsePath(gain float64) bpskPath {
	const dot = bpskRate * 60 / 1000 // 20 words a minute
	return func(random *rand.Rand, audio []float32) []float32 {
		tone, morse := dsp.NewOscillator(1350+300*random.Float64(), bpskRate), make([]float32, 0, len(audio))
		for len(morse) < len(audio) {
			for range dot * (1 + 2*random.IntN(2)) {
				morse = append(morse, real(tone.Next()))
			}
			morse = append(morse, make([]float32, dot)...)
		}
		return channel.Mix(audio, morse, gain+dsp.PowerToDB(bpskPower/channel.TonePower))
	}
}

// hoppingPath adds a signal like FT8, 10 dB above ours: tones 6.25 Hz apart, which no notch can follow.
func hoppingPath(random *rand.Rand, audio []float32) []float32 {
	const stepHz = 6.25
	tonesHz := []float64{1350 + 250*random.Float64()}
	for range 7 {
		tonesHz = append(tonesHz, tonesHz[len(tonesHz)-1]+stepHz)
	}
	other := channel.KeyedTones(random, float64(len(audio))/bpskRate, bpskRate, stepHz, tonesHz...)
	return channel.Mix(audio, other, 10+dsp.PowerToDB(bpskPower/channel.TonePower))
}

// staticPath adds three crashes a second, each of 15 ms and 25 dB above the signal.
func staticPath(random *rand.Rand, audio []float32) []float32 {
	const length = bpskRate * 15 / 1000
	audio = slices.Clone(audio)
	for range 3 * len(audio) / bpskRate {
		crash := audio[random.IntN(len(audio)-length):][:length]
		copy(crash, channel.AddNoise(random, crash, bpskRate, bpskPower, -25))
	}
	return audio
}

// bpskPower is the mean power of what our transmitter sends.
var bpskPower = channel.MeanPower(transmit(bpsk300, bpskRate, 6, someFrames(1, 3)...))

// bpskStations sends each frame from another station, up to 60 Hz off tune and with a
// clock up to 0.1 % out, after 48 symbols of preamble. The SNR is in dB, in 3 kHz.
func bpskStations(s modem.Settings, frames [][]byte, path bpskPath, snr float64) []float32 {
	random := channel.Seeded(math.Float64bits(snr))
	var audio []float32
	for _, frame := range frames {
		sender := s
		sender.ToneHz += 60 * (2*random.Float64() - 1)
		sender.Baud *= 1 + 0.001*(2*random.Float64()-1)
		pause := channel.Silence(0.1+0.1*random.Float64(), bpskRate)
		audio = append(audio, path(random, slices.Concat(pause, transmit(sender, bpskRate, 6, frame), pause))...)
	}
	return channel.Normalize(channel.AddNoise(random, audio, bpskRate, bpskPower, snr), 0.7)
}

// The figures in docs/bpsk.md are those of: go test ./modem/packet -run TestBPSKPaths -v -bpsk-frames 100
var bpskFrames = flag.Int("bpsk-frames", 12, "how many frames TestBPSKPaths sends over each path")

func TestBPSKPaths(t *testing.T) {
	t.Parallel()
	sent := someFrames(1, *bpskFrames)
	for _, c := range []struct {
		s          modem.Settings
		name       string
		path       bpskPath
		snr, share float64 // of the frames, that must be copied
	}{
		{bpsk300, "steady", steadyPath, -5, 0.85},
		{bpsk300, "steady", steadyPath, -6, 0.7},
		{bpsk300, "moderate", skyPath(channel.Moderate), 0, 0.35},
		{bpsk300, "moderate", skyPath(channel.Moderate), 10, 0.85},
		{bpsk300, "poor", skyPath(channel.Poor), 0, 0.45},
		{bpsk300, "poor", skyPath(channel.Poor), 10, 0.85},
		{bpsk300, "flutter", skyPath(channel.Flutter), 10, 0.45},
		{bpsk300, "Morse", morsePath(0), 0, 0.6},
		{bpsk300, "strong Morse", morsePath(10), 10, 0.5},
		{bpsk300, "FT8", hoppingPath, 10, 0.7},
		{bpsk300, "static", staticPath, 0, 0.7},
		{bpsk1200, "steady", steadyPath, 1, 0.85},
		{bpsk1200, "steady", steadyPath, 0, 0.7},
		{bpsk1200, "moderate", skyPath(channel.Moderate), 15, 0.7},
		{bpsk1200, "poor", skyPath(channel.Poor), 15, 0.7},
		{bpsk1200, "strong Morse", morsePath(10), 15, 0.5},
		{bpsk1200, "FT8", hoppingPath, 15, 0.7},
	} {
		t.Run(fmt.Sprint(c.s.Mode, " ", c.name, " ", c.snr, " dB"), func(t *testing.T) {
			wantFrames(t, receive(c.s, bpskRate, bpskStations(c.s, sent, c.path, c.snr)), sent, int(math.Ceil(c.share*float64(len(sent)))))
		})
	}
}
