package audio

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
)

// quantised is audio as a 16-bit file holds it.
func quantised(samples []float32, peak float32) []float32 {
	result := make([]float32, len(samples))
	signed16().decode(result, appendSigned16(nil, channel.Normalize(samples, peak)))
	return result
}

func filtered(samples []float32, filters ...dsp.Biquad) []float32 {
	for i := range samples {
		for f := range filters {
			samples[i] = float32(filters[f].Filter(float64(samples[i])))
		}
	}
	return samples
}

func hum(seconds float64, rate int, hz float64, harmonics int) []float32 {
	samples := channel.Silence(seconds, rate)
	for n := 1.0; n <= float64(harmonics); n++ {
		samples = channel.Mix(samples, fsk(seconds, rate, n*hz, n*hz, 1, 0.5), dsp.PowerToDB(1/(n*n)))
	}
	return samples
}

// distractions are what the other channel may carry, mostly far louder than the signal.
func distractions(seconds float64, rate int) map[string][]float32 {
	noise := func() []float32 { return channel.Noise(channel.Seeded(7), seconds, rate) }
	low, high := dsp.LowPass(2700, dsp.ButterworthQ, float64(rate)), dsp.HighPass(300, dsp.ButterworthQ, float64(rate))
	return map[string][]float32{
		"silence":     channel.Silence(seconds, rate),
		"faint noise": quantised(noise(), 0.001),
		"loud noise":  quantised(noise(), 0.9),
		"rumble":      quantised(filtered(noise(), dsp.LowPass(200, 0.1, float64(rate))), 0.9),
		"SSB noise":   quantised(filtered(noise(), low, low, low, high, high), 0.9),
		"hum":         quantised(hum(seconds, rate, 50, 1), 0.9),
		"buzz":        quantised(hum(seconds, rate, 120, 12), 0.9),
	}
}

func TestAutoChannelGivesTheSignalFromItsFirstSample(t *testing.T) {
	peer.SkipIfShort(t)
	const seconds = 3
	for _, rate := range []int{8000, 44_100} {
		late := slices.Concat(channel.Silence(2, rate), fsk(0.5, rate, 1200, 2200, 1200, 0.5), channel.Silence(0.5, rate))
		signals := map[string][]float32{
			"RTTY":         rtty(seconds, rate),
			"weak RTTY":    channel.AddNoise(channel.Seeded(1), rtty(seconds, rate), rate, 0.125, -5),
			"late packet":  late,
			"noisy packet": channel.AddNoise(channel.Seeded(2), slices.Clone(late), rate, 0.125, 12),
			"CW and hum":   channel.Mix(fsk(seconds, rate, 600, 0, 15, 0.1), hum(seconds, rate, 60, 3), 0),
		}
		others := distractions(seconds, rate)
		for name, signal := range signals {
			signal = quantised(signal, 0.1)
			for otherName, other := range others {
				if otherName == "SSB noise" && strings.Contains(name, "packet") {
					continue // their spectra are alike; this needs --channel
				}
				t.Run(fmt.Sprint(name, " beside ", otherName, " at ", rate), func(t *testing.T) {
					left, right := other, signal
					if rate == 8000 && len(otherName)%2 == 0 {
						left, right = right, left
					}
					expectSamples(t, readAll(t, open(t, save(t, wavOf(rate, left, right)), Options{}), 4096), signal, 0)
				})
			}
		}
	}
}

func TestAutoChannelFindsASignalWithoutTones(t *testing.T) {
	const rate = 48_000
	low := dsp.LowPass(4800, dsp.ButterworthQ, rate)
	baseband := quantised(filtered(channel.Noise(channel.Seeded(3), 1, rate), low, low), 0.3)
	others := distractions(1, rate)
	for _, name := range []string{"silence", "faint noise", "loud noise", "hum"} {
		t.Run(name, func(t *testing.T) {
			expectSamples(t, readAll(t, open(t, save(t, wavOf(rate, others[name], baseband)), Options{}), 4096), baseband, 0)
		})
	}
}

func TestChannelChoices(t *testing.T) {
	signal, silence := rtty(1, 8000), channel.Silence(1, 8000)
	inverted := slices.Clone(signal)
	for i := range inverted {
		inverted[i] = -inverted[i]
	}
	for _, c := range []struct {
		choice   string
		channels [][]float32
		want     []float32
	}{
		{"auto", [][]float32{signal, inverted}, signal},
		{"auto", [][]float32{silence, silence, silence, signal}, signal},
		{"left", [][]float32{silence, signal}, silence},
		{"right", [][]float32{signal, inverted, silence}, inverted},
		{"right", [][]float32{signal}, signal},
	} {
		source := open(t, save(t, wavOf(8000, c.channels...)), Options{Channel: c.choice})
		expectSamples(t, readAll(t, source, 3), c.want, 0)
	}
}

// pieces limits how much comes at once.
type pieces struct {
	io.Reader
	bytes int
}

func (p pieces) Read(data []byte) (int, error) { return p.Reader.Read(data[:min(len(data), p.bytes)]) }

func TestAutoChannelFollowsAMoveWhateverTheReadSizes(t *testing.T) {
	peer.SkipIfShort(t)
	const rate = 8000
	noise := func(seconds float64) []float32 {
		return quantised(channel.Noise(channel.Seeded(uint64(seconds)), seconds, rate), 0.1)
	}
	left := slices.Concat(noise(1), noise(2), rtty(1, rate), noise(60))
	right := slices.Concat(noise(1), noise(3), noise(40), rtty(20, rate))
	content := wavOf(rate, left, right)[wavHeaderBytes:]
	for _, kind := range []Kind{File, Pipe, Live} {
		var first []float32
		for _, size := range []int{5000, 1, 7, 64} {
			in := bufio.NewReader(pieces{strings.NewReader(content), size + 2})
			logger, logged := newLog()
			mono := newAutoChannel(stream{newPCMReader(in, signed16(), 2, toTheEnd), rate, 2}, kind, logger)
			got := readAll(t, &source{ctx: t.Context(), samples: mono}, size)
			if kind == File {
				logged.expect(t)
			} else {
				logged.expect(t, "listening to the left channel", "moved to the right channel")
			}
			if first == nil {
				first = got
			}
			expectSamples(t, got, first, 0)
		}
		expectSamples(t, first[3.5*rate:4*rate], left[3.5*rate:4*rate], 0)
		expectSamples(t, first[60*rate:], right[60*rate:], 0)
	}
}

func TestLiveChannelIsFoundWithinAPreamble(t *testing.T) {
	const rate, preamble = 48_000, 0.05
	right := quantised(slices.Concat(channel.Silence(1, rate), fsk(0.5, rate, 1200, 2200, 1200, 0.5)), 0.3)
	in := bufio.NewReader(strings.NewReader(wavOf(rate, distractions(1.5, rate)["faint noise"], right)[wavHeaderBytes:]))
	logger, _ := newLog()
	mono := newAutoChannel(stream{newPCMReader(in, signed16(), 2, toTheEnd), rate, 2}, Live, logger)
	from := int(math.Round((1 + preamble) * rate))
	expectSamples(t, readAll(t, &source{ctx: t.Context(), samples: mono}, 1000)[from:], right[from:], 0)
}
