package identify

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

// A draw is a random signal and the ratio, in dB, at which the best receiver
// begins to fail on it.
type draw struct {
	modem.Settings
	limit float64
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func between(random *rand.Rand, least, most float64) float64 {
	return math.Round(least + random.Float64()*(most-least))
}

func drawSignal(random *rand.Rand) draw {
	s := modem.Settings{Mode: pick(random, modem.RTTY, modem.RTTY, modem.RTTY, modem.ASCII, modem.ASCII, modem.ASCII,
		modem.CW, modem.CW, modem.PSK31, modem.AFSK300, modem.AFSK1200)}
	switch s.Mode {
	case modem.CW:
		s.ToneHz, s.WPM = between(random, 300, 3500), between(random, 10, 45)
		return draw{s, -10 + dsp.PowerToDB(s.WPM/22)}
	case modem.PSK31:
		s.ToneHz = between(random, 300, 3500)
		return draw{s, -12}
	case modem.AFSK300:
		s.MarkHz = between(random, 500, 3100)
		return draw{s, -2.5}
	case modem.AFSK1200:
		return draw{s, 4}
	case modem.RTTY:
		s.Baud, s.StopBits = pick(random, 45.45, 45.45, 50, 75, 100, between(random, 45, 110)), pick(random, 1, 1.5, 1.5, 2)
	default:
		s.Baud, s.StopBits = pick(random, 50, 100, 110, 150, 200, 300, between(random, 50, 300)), pick(random, 1.0, 2)
		s.Bits, s.Parity = pick(random, 7, 8), pick(random, modem.NoParity, modem.NoParity, modem.EvenParity, modem.OddParity)
	}
	shiftHz := pick(random, 170, 170, 200, 425, 850, between(random, 170, 1000))
	s.MarkHz = between(random, 300, 3500-shiftHz)
	s.SpaceHz, s.Reverse = s.MarkHz+shiftHz, random.IntN(2) == 0
	return draw{s, -11 + dsp.PowerToDB(s.Baud/45.45)}
}

// identify plays a signal after some noise, and returns what is first found
// within the given seconds of its start.
func (d draw) identify(random *rand.Rand, snr, seconds float64) (found modem.Settings) {
	var signal []float32
	if text := channel.Groups(random, 400); d.Mode.IsPacket() {
		signal = append(sendFrames(d.Settings, testRate, 4), pause(seconds)...)
	} else {
		signal = sendText(d.Settings, testRate, pick(random, text, strings.ToLower(text)), seconds)
	}
	audio := append(pause(random.Float64()), signal[:int(seconds*testRate)]...)
	receiver := modemtest.Must(NewReceiver(modem.Settings{}, testRate, func(s modem.Settings) { found = s }))
	for len(audio) > 0 && found.Mode == "" {
		block := audio[:min(len(audio), testRate/10)]
		audio = audio[len(block):]
		receiver.Receive(channel.AddNoise(random, block, testRate, channel.TonePower, snr), nowhere{})
	}
	return found
}

func TestRandomSignalsAreIdentifiedWithinTenSeconds(t *testing.T) {
	t.Parallel()
	count := 200
	if testing.Short() {
		count = 34
	}
	var missed int
	for seed := range uint64(count) {
		random := channel.Seeded(seed)
		sent := drawSignal(random)
		found := sent.identify(random, sent.limit+6, 10)
		// A 300 Bd receiver proves its tones by a frame, wherever they are.
		isRight := sameSignal(sent.Settings, found) && found.StopBits == sent.StopBits || sent.Mode == modem.AFSK300 && found.Mode == sent.Mode
		if !isRight {
			missed++
			t.Logf("seed %d:\n sent %v\nfound %v", seed, sent.Settings, found)
		}
	}
	t.Logf("identified %d of %d", count-missed, count)
	if 100*(count-missed) < 97*count {
		t.Fail()
	}
}
