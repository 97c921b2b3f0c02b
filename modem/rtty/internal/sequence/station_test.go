package sequence

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

const testRate = 8000

var (
	amateur = modem.Settings{Mode: modem.RTTY}.WithDefaults()
	weather = modem.Settings{Mode: modem.RTTY, Baud: 50, MarkHz: 1275, SpaceHz: 1725}.WithDefaults()
	balloon = modem.Settings{Mode: modem.ASCII, Baud: 100, Bits: 7, Parity: modem.EvenParity, StopBits: 1, MarkHz: 1500, SpaceHz: 1075}.WithDefaults()
	bell103 = modem.Settings{Mode: modem.ASCII, Baud: 300, StopBits: 1, MarkHz: 1270, SpaceHz: 1070}.WithDefaults()
)

// A station is a transmitter with the habits and faults of real ones.
type station struct {
	modem.Settings
	rate      int     // of the audio, if not testRate
	offsetHz  float64 // of both tones
	driftHz   float64 // each second
	fast      float64 // share by which the rate is high
	switched  bool    // between two free oscillators
	pauseBits float64 // the mean wait after a typed character
	leadBits  float64 // of mark before and after, if not 12
}

// words returns the bits of each character, with its stop.
func (s station) words(text string) (words []uint16) {
	codes := []byte(text)
	if s.Bits == baudot.Bits {
		codes = nil
		encoder := baudot.NewEncoder(s.Alphabet)
		for _, char := range text {
			codes, _ = encoder.Append(codes, char)
		}
	}
	for _, code := range codes {
		words = append(words, uart8250.FormatOf(s.Settings).Pack(code))
	}
	return words
}

func (s station) send(text string) []float32 { return s.sendWords(s.words(text)) }

func (s station) sendWords(words []uint16) (audio []float32) {
	rate, random := float64(cmp.Or(s.rate, testRate)), channel.Seeded(uint64(len(words)))
	var turns [2]float64
	var end float64 // samples
	hold := func(on tone, bits float64) {
		for end += bits * rate / (s.Baud * (1 + s.fast)); float64(len(audio)) < end; {
			audio = append(audio, float32(math.Sin(2*math.Pi*turns[on])))
			for tone, hz := range tonesOf(s.Settings) {
				turns[tone] += (hz + s.offsetHz + s.driftHz*float64(len(audio))/rate) / rate
			}
			if !s.switched {
				turns[1-on] = turns[on]
			}
		}
	}

	hold(mark, cmp.Or(s.leadBits, 12))
	stopIndex := uart8250.FormatOf(s.Settings).StopIndex()
	for _, word := range words {
		for index := range stopIndex + 1 {
			hold(tone(word>>index&1), 1)
		}
		hold(mark, s.StopBits-1+s.pauseBits*random.ExpFloat64())
	}
	hold(mark, cmp.Or(s.leadBits, 12))
	return audio
}

func withStop(s modem.Settings, bits float64) modem.Settings {
	s.StopBits = bits
	return s
}

func noisy(random *rand.Rand, audio []float32, snr float64) []float32 {
	return channel.AddNoise(random, audio, testRate, channel.TonePower, snr)
}

// padded puts silence before and after.
func padded(audio []float32, seconds float64) []float32 {
	silence := channel.Silence(seconds, testRate)
	return slices.Concat(silence, audio, silence)
}

func carrier(hz float64, samples int) []float32 {
	audio := make([]float32, samples)
	for i := range audio {
		audio[i] = float32(math.Sin(2 * math.Pi * hz * float64(i) / testRate))
	}
	return audio
}

// crashes adds bursts of static that die away in about 20 ms.
func crashes(random *rand.Rand, audio []float32, perSecond float64) []float32 {
	const peak, decaySamples = 20, 160
	audio = slices.Clone(audio)
	for range int(perSecond * float64(len(audio)) / testRate) {
		crash := audio[random.IntN(len(audio)):]
		for i := range min(len(crash), 8*decaySamples) {
			crash[i] += float32(peak * random.NormFloat64() * math.Exp(-float64(i)/decaySamples))
		}
	}
	return audio
}

func hear(s modem.Settings, audio []float32) *modem.Transcript { return hearAt(s, testRate, audio) }

func hearAt(s modem.Settings, rate int, audio []float32) *modem.Transcript {
	return modemtest.Hear(New(s, rate), audio)
}
