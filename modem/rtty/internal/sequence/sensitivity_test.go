package sequence

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// A harm is what the air does to a signal, besides adding noise.
type harm func(*rand.Rand, []float32) []float32

func fading(path channel.SkyPath) harm {
	return func(random *rand.Rand, audio []float32) []float32 { return path.Fade(random, audio, testRate) }
}

func strayCarrier(hz, gain float64) harm {
	return func(_ *rand.Rand, audio []float32) []float32 {
		return channel.Mix(audio, carrier(hz, len(audio)), gain)
	}
}

func neighbour(offsetHz, gain float64) harm {
	return func(random *rand.Rand, audio []float32) []float32 {
		other := station{Settings: amateur, offsetHz: offsetHz}
		return channel.Mix(audio, other.send(channel.Groups(random, len(audio)*7/testRate)), gain)
	}
}

func static(random *rand.Rand, audio []float32) []float32 { return crashes(random, audio, 1) }

// Each limit leaves room for another draw of the noise, but not for a loss of
// a decibel or two.
func TestWeakSignalsPassTheSquelch(t *testing.T) {
	peer.SkipIfShort(t)
	for _, c := range []struct {
		name        string
		station     station
		harm        harm
		snr, errors float64 // dB, per cent
	}{
		{"white noise", station{Settings: amateur}, nil, -12, 2},
		{"switched oscillators", station{Settings: amateur, switched: true}, nil, -9, 4},
		{"typed", station{Settings: amateur, pauseBits: 3}, nil, -10, 3},
		{"40 Hz high and 5 % slow", station{Settings: amateur, offsetHz: 40, fast: -0.05}, nil, -9, 3},
		{"40 Hz low and 5 % fast", station{Settings: amateur, offsetHz: -40, fast: 0.05}, nil, -9, 3},
		{"drifting far", station{Settings: amateur, driftHz: 3}, nil, -9, 2},
		{"weather", station{Settings: weather}, nil, -8, 3},
		{"balloon", station{Settings: balloon, offsetHz: 20}, nil, -6, 3},
		{"overlapping tones", station{Settings: bell103}, nil, 0, 2},
		{"poor path", station{Settings: amateur}, fading(channel.Poor), 0, 3},
		{"flutter", station{Settings: amateur}, fading(channel.Flutter), 10, 4},
		{"neighbour", station{Settings: amateur}, neighbour(-300, 25), -4, 2},
		{"carrier by mark", station{Settings: amateur}, strayCarrier(2150, 6), -6, 2},
		{"carrier between", station{Settings: amateur}, strayCarrier(2210, 20), -6, 2},
		{"static", station{Settings: amateur}, static, -6, 4},
	} {
		random := channel.Seeded(1)
		text := channel.Groups(random, 300)
		audio := padded(c.station.send(text), 1)
		if c.harm != nil {
			audio = c.harm(random, audio)
		}
		got := channel.ErrorPercent(text, hear(c.station.Settings, noisy(random, audio, c.snr)).Text())
		if t.Logf("%s: %.1f %%", c.name, got); got > c.errors {
			t.Errorf("%s at %g dB: %.1f %% errors, want at most %g", c.name, c.snr, got, c.errors)
		}
	}
}

func TestContestCallsFromDifferentStations(t *testing.T) {
	random := channel.Seeded(2)
	var audio []float32
	var sent string
	for i := range 12 {
		caller := station{
			Settings: withStop(amateur, []float64{1, 1.5, 2}[i%3]),
			offsetHz: 70*random.Float64() - 35, switched: i%4 == 0, leadBits: 4,
		}
		call := channel.Groups(random, 12) + " "
		sent += call
		audio = slices.Concat(audio, channel.Silence(0.3+2*random.Float64(), testRate), caller.send(call))
	}
	if got := hear(amateur, noisy(random, audio, -5)).Text(); channel.ErrorPercent(sent, got) > 1 {
		t.Errorf("got  %q\nwant %q", got, sent)
	}
}

// What is remembered of one sender must not misframe the next.
func TestBurstsWithDifferentStops(t *testing.T) {
	s := modem.Settings{Mode: modem.ASCII, Baud: 100, Bits: 7, MarkHz: 1500, SpaceHz: 1000}.WithDefaults()
	random := channel.Seeded(13)
	var audio []float32
	var sent string
	for i := range 12 {
		burst := channel.Groups(random, 5+random.IntN(25))
		sent += burst
		audio = append(audio, padded(station{Settings: withStop(s, float64(2-i%2)), leadBits: 2}.send(burst), random.Float64())...)
	}
	if got := hear(s, audio).Text(); got != sent {
		t.Errorf("got  %q\nwant %q", got, sent)
	}
}

// Between close tones, steady mark must not be taken for an endless run of characters.
func TestSlowTyping(t *testing.T) {
	const text = "CQ DE N0CALL"
	for _, s := range []modem.Settings{amateur, bell103} {
		typist := station{Settings: s, offsetHz: 15, pauseBits: s.Baud / 2, leadBits: 2 * s.Baud}
		if got := hear(s, noisy(channel.Seeded(3), padded(typist.send(text), 1), 4)).Text(); got != text {
			t.Errorf("%g Bd: got %q", s.Baud, got)
		}
	}
}

func TestSquelchHoldsOnWhatIsNotTeletype(t *testing.T) {
	random := channel.Seeded(4)
	noise := channel.Noise(random, 40, testRate)
	stepped, keyed := slices.Clone(noise), carrier(amateur.MarkHz, len(noise))
	for i, gain := 0, float32(1); i < len(noise); i++ {
		if i%(testRate/2) == 0 {
			gain = random.Float32() * random.Float32()
		}
		stepped[i] *= gain
	}
	for dot := range slices.Chunk(keyed, testRate/18) {
		if random.IntN(2) == 0 {
			clear(dot)
		}
	}
	for name, audio := range map[string][]float32{
		"noise":            noise,
		"changing noise":   stepped,
		"static":           crashes(random, noise, 2),
		"carrier":          channel.Mix(noise, carrier(amateur.MarkHz+5, len(noise)), 0),
		"Morse on mark":    channel.Mix(noise, keyed, -10),
		"strong neighbour": neighbour(-400, 10)(random, noise),
	} {
		if got := hear(amateur, audio).Text(); got != "" {
			t.Errorf("%s printed %q", name, got)
		}
	}
}

func TestOpenSquelchPrintsNoiseButNotSilence(t *testing.T) {
	s := amateur
	s.NoSquelch = true
	if heard := hear(s, channel.Noise(channel.Seeded(5), 10, testRate)); len(heard.Chars) < 5 {
		t.Errorf("noise printed only %q", heard.Text())
	}
	if heard := hear(s, channel.Silence(5, testRate)); len(heard.Chars) > 0 {
		t.Errorf("silence printed %v", heard.Chars)
	}
}

func TestOpenSquelchTakesNoiseForNoCarrierAndStillFindsACall(t *testing.T) {
	const text, quietSeconds = "DE N0CALL N0CALL", 15
	s := amateur
	s.NoSquelch = true
	audio := append(channel.Silence(quietSeconds, testRate), station{Settings: s, offsetHz: -30}.send("CQ "+text)...)
	var heard modem.Transcript
	receiver, seconds := New(s, testRate), 0
	for block := range slices.Chunk(noisy(channel.Seeded(14), audio, -6), testRate) {
		if receiver.Receive(block, &heard); seconds < quietSeconds && receiver.Status().Carrier {
			t.Errorf("a carrier after %d s of noise", seconds)
		}
		seconds++
	}
	if receiver.Flush(&heard); !strings.HasSuffix(heard.Text(), text) {
		t.Errorf("got %q", heard.Text())
	}
}

func TestDoubtfulShiftIsCorrectedAndNothingElse(t *testing.T) {
	const g, v, figures, letters = 26, 30, 27, 31
	digits, call := []byte{23, 19, 1, 10}, []byte{12, 14, 3, 18} // 1234, NCAL
	for _, c := range []struct {
		name       string
		candidates []candidate
		following  []byte
		want       byte
	}{
		{"lost FIGS", []candidate{{g, 0}, {figures, -1}}, digits, figures},
		{"false FIGS", []candidate{{figures, 0}, {g, -2}}, call, g},
		{"clear G", []candidate{{g, 0}, {figures, -6}}, digits, g},
		{"clear FIGS", []candidate{{figures, 0}, {g, -6}}, call, figures},
		{"one letter or another", []candidate{{g, 0}, {v, -0.01}}, call, g},
		{"spoilt idling", []candidate{{v, 0}, {letters, -1}}, []byte{letters, letters}, letters},
	} {
		if got := new(shiftCorrector).choose(c.candidates, c.following); got != c.want {
			t.Errorf("%s: got code %d, want %d", c.name, got, c.want)
		}
	}
}

func TestConfidenceTellsWrongCharactersFromRight(t *testing.T) {
	random := channel.Seeded(6)
	text := strings.Repeat("RY", 150)
	var right, wrong mean
	for _, char := range hear(amateur, noisy(random, station{Settings: amateur, switched: true}.send(text), -12)).Chars {
		if char.Code == 10 || char.Code == 21 {
			right.add(char.Confidence, 1)
		} else {
			wrong.add(char.Confidence, 1)
		}
	}
	if wrong.count < 5 || right.value() < 0.8 || wrong.value() > right.value()-0.15 {
		t.Errorf("%g right characters have confidence %.2f, %g wrong ones %.2f", right.count, right.value(), wrong.count, wrong.value())
	}
}
