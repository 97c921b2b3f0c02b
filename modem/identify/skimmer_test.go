package identify

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/rtty"
)

var (
	inAudio = SkimmerOptions{Rate: testRate}
	inIQ    = SkimmerOptions{Rate: 2 * channel.BandAudioRate, IQ: true}
	amateur = modem.Settings{Mode: modem.RTTY, MarkHz: 1085, SpaceHz: 915}
)

// A skimming is all that a Skimmer made of some input.
type skimming struct {
	modem.Transcript
	found []Signal
}

func skim(given modem.Settings, options SkimmerOptions, blocks ...[]float32) *skimming {
	var heard skimming
	skimmer := modemtest.Must(NewSkimmer(given, options, func(s Signal) { heard.found = append(heard.found, s) }))
	for _, block := range blocks {
		skimmer.Receive(block, &heard)
	}
	skimmer.Flush(&heard)
	return &heard
}

// texts are those of the signals, without white space and in order of the alphabet.
func (s *skimming) texts() (texts []string) {
	for _, char := range s.Chars {
		for len(texts) < char.Signal {
			texts = append(texts, "")
		}
		texts[char.Signal-1] += strings.TrimSpace(char.Text)
	}
	slices.Sort(texts)
	return texts
}

func (s *skimming) wantTexts(t *testing.T, sent ...string) {
	t.Helper()
	var want []string
	for _, text := range sent {
		want = append(want, strings.Join(strings.Fields(text), ""))
	}
	if slices.Sort(want); !slices.Equal(s.texts(), want) {
		t.Errorf("copied %q\nwant   %q", s.texts(), want)
	}
}

func groups(seed uint64, count int) string { return channel.Groups(channel.Seeded(seed), count) }

// together adds pieces of audio that start at the same time.
func together(pieces ...[]float32) (sum []float32) {
	for _, piece := range pieces {
		sum = append(sum, make([]float32, max(0, len(piece)-len(sum)))...)
		for i, sample := range piece {
			sum[i] += sample
		}
	}
	return sum
}

func after(seconds, decibels float64, audio []float32) []float32 {
	return append(pause(seconds), swell(audio, func(float64) float64 { return math.Pow(10, decibels/20) })...)
}

func TestEveryModeIsCopiedAtOnceFromItsFirstCharacter(t *testing.T) {
	t.Parallel()
	texts := []string{groups(1, 15), groups(2, 50), groups(3, 25), groups(4, 40), groups(5, 25), groups(6, 50)}
	audio := inNoise(0,
		together(
			after(0.3, 0, send(modem.Settings{Mode: modem.CW, ToneHz: 450, WPM: 25}, texts[0])),
			after(1.1, 25, send(amateur, texts[1])),
			after(0.7, -3, send(modem.Settings{Mode: modem.PSK31, ToneHz: 1500}, texts[2])),
			after(2.0, 8, send(modem.Settings{Mode: modem.PSK31, ToneHz: 1800, Baud: 62.5}, texts[3])),
			after(0.1, 3, send(modem.Settings{Mode: modem.QPSK31, ToneHz: 2100}, texts[4])),
			after(1.5, 5, send(modem.Settings{Mode: modem.RTTY, MarkHz: 2500, SpaceHz: 3350, Baud: 50}, texts[5]))))
	skim(modem.Settings{ToneHz: 700, WPM: 12, Design: modem.Filter}, inAudio, audio).wantTexts(t, texts...) // none of these narrows the search
	heard := skim(modem.Settings{Mode: modem.CW}, inAudio, audio)
	if heard.wantTexts(t, texts[0]); !t.Failed() && math.Abs(heard.found[0].Settings.WPM-25) > 1.5 {
		t.Errorf("25 wpm is described as %+v", heard.found[0])
	}
}

func TestWeakSignalsAreCopiedAsWhenTunedByHand(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	for _, c := range []struct {
		sent  modem.Settings
		snr   float64
		chars int
	}{{amateur, -10, 100}, {modem.Settings{Mode: modem.CW, WPM: 22}, -10, 35}, {psk, -12, 60}} {
		text := groups(7, c.chars)
		audio := inNoise(c.snr, pause(2), send(c.sent, text))
		told, heard := hear(c.sent.WithDefaults(), testRate, audio), skim(modem.Settings{}, inAudio, audio)
		if limit := channel.ErrorPercent(text, told.Text()) + 3; len(heard.found) != 1 || channel.ErrorPercent(text, heard.Text()) > limit {
			t.Errorf("%s: copied %q, and by hand %q", c.sent.Mode, heard.texts(), told.Text())
		}
	}
}

func TestASignalKeepsItsNumberThroughPauses(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	first := slices.Concat(send(amateur, call), pause(5), send(amateur, call), pause(retireSeconds+3), send(amateur, call))
	heard := skim(modem.Settings{}, inAudio, inNoise(10, together(first, after(20, 0, send(psk, "qrz de n0call k")))))
	heard.wantTexts(t, call+call+call, "qrz de n0call k")
}

func TestAnotherModeOnTheSameFrequencyIsAnotherSignal(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	onMark := modem.Settings{Mode: modem.CW, ToneHz: amateur.MarkHz, WPM: 28}
	skim(modem.Settings{}, inAudio, inNoise(10, send(amateur, groups(1, 40)), pause(1), send(onMark, call))).wantTexts(t, groups(1, 40), call)
}

func TestBothStationsOfAContactAreCopiedThoughTheirTonesInterleave(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	var overs [][]float32
	for i := range uint64(4) {
		sent := tones.Moved(amateur, 80*float64(i%2))
		overs = append(overs, after(1, -10*float64(i%2), send(sent, groups(i, 50))))
	}
	texts := skim(modem.Settings{}, inAudio, inNoise(12, overs...)).texts()
	for i := range uint64(4) {
		if over := strings.ReplaceAll(groups(i, 50), " ", ""); len(texts) != 2 || !strings.Contains(texts[0]+texts[1], over) {
			t.Errorf("copied %q, which lacks %q", texts, over)
		}
	}
}

func TestDriftingSlowAndFastSignalsAreFound(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	const text = "cq cq de n0cal n0cal k the quick brown fox"
	skim(modem.Settings{}, inAudio, inNoise(12, channel.Mistune(send(psk, text), testRate, 0, 1.5))).wantTexts(t, text)

	typist := modemtest.Must(rtty.NewTransmitter(modem.Settings{NoDiddle: true}, testRate))
	var typed []float32
	for _, char := range call {
		typed, _ = typist.Char(typist.Begin(typed, 600*time.Millisecond), char)
	}
	skim(modem.Settings{}, inAudio, inNoise(12, typist.End(typed, 0))).wantTexts(t, call)

	band := channel.NewBand(inIQ.Rate, 5)
	band.Add(sendText(modem.Settings{Mode: modem.ASCII, MarkHz: 1270, SpaceHz: 1070, Baud: 300}, channel.BandAudioRate, text+text, 5), 0, 20)
	skim(modem.Settings{}, inIQ, band.IQ(channel.Seeded(1))).wantTexts(t, text+text)
}

func TestAStrongSignalMakesNoGhosts(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	harms := map[string]func([]float32) []float32{
		"clean":   func(audio []float32) []float32 { return audio },
		"clipped": func(audio []float32) []float32 { return channel.Clip(audio, 10) },
		"hum":     func(audio []float32) []float32 { return channel.Hum(audio, testRate, 50) },
	}
	for _, sent := range []modem.Settings{amateur, {Mode: modem.CW, ToneHz: 713, WPM: 30}, {Mode: modem.PSK31, ToneHz: 813}} {
		for name, harm := range harms {
			if heard := skim(modem.Settings{}, inAudio, harm(inNoise(50, pause(1), send(sent, call)))); len(heard.found) != 1 {
				t.Errorf("%s, %s: copied %q", sent.Mode, name, heard.texts())
			}
		}
	}
}

func TestStationsAreKeptApartWhileOnePumpsTheGainControl(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	texts := []string{groups(1, 25), groups(2, 25), groups(3, 50)}
	audio := channel.GainControl(inNoise(10, together(
		after(0.5, 15, send(modem.Settings{Mode: modem.CW, ToneHz: 600, WPM: 25}, texts[0])),
		after(0.7, 5, send(modem.Settings{Mode: modem.CW, ToneHz: 1050, WPM: 22}, texts[1])),
		after(0.1, 0, send(modem.Settings{Mode: modem.PSK31, ToneHz: 1500}, texts[2])))), testRate, 0.03)
	skim(modem.Settings{}, inAudio, audio).wantTexts(t, texts...)
}

func randomPSK(random *rand.Rand, seconds, hz, baud float64) []float32 {
	signs := make([]float64, int(seconds*baud)+2)
	for i := range signs {
		signs[i] = pick(random, -1.0, 1)
	}
	return swell(withCarrier(pause(seconds), hz, 1), func(time float64) float64 {
		symbol, part := math.Modf(time * baud)
		from, to := signs[int(symbol)], signs[int(symbol)+1]
		return to + (from-to)*(1+math.Cos(math.Pi*part))/2
	})
}

func TestCarriersAndModesThatWeLackPrintNothing(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	const seconds = 15
	random := channel.Seeded(1)
	keyed := func(baud float64, tonesHz ...float64) []float32 {
		return channel.KeyedTones(random, seconds, testRate, baud, tonesHz...)
	}
	skim(modem.Settings{}, inAudio, inNoise(5, together(
		withCarrier(pause(seconds), 400, 1),
		channel.Flutter.Fade(random, withCarrier(pause(seconds), 700, 1), testRate),
		keyed(6.25, 1000, 1006.25, 1012.5, 1018.75, 1025, 1031.25, 1037.5, 1043.75), // as FT8
		keyed(31.25, 1400, 1431.25, 1462.5, 1493.75, 1525, 1556.25),                 // as Olivia
		channel.Moderate.Fade(random, keyed(75, 2000, 2250), testRate),
		randomPSK(random, seconds, 2700, 62.5), // as PSK63F
	))).wantTexts(t)
}

// stationsInIQ puts a teleprinter at each frequency, with the next of these levels.
func stationsInIQ(frequenciesHz []float64, snrs ...float64) (iq []float32, texts []string) {
	band := channel.NewBand(inIQ.Rate, 10)
	for i, hz := range frequenciesHz {
		texts = append(texts, groups(uint64(i), 45))
		band.Add(sendText(amateur, channel.BandAudioRate, texts[i], 10), hz-amateur.MarkHz, snrs[i%len(snrs)])
	}
	return band.IQ(channel.Seeded(1)), texts
}

func TestIQIsCopiedFromEdgeToEdgeWhateverTheCoresAndBlocks(t *testing.T) {
	t.Parallel()
	seam := -float64(inIQ.Rate)/2 + homeHz
	marksHz := []float64{-5600, seam + 85, 0, seam + homeHz, 5800}
	iq, texts := stationsInIQ(marksHz, 20, 0)
	heard := skim(modem.Settings{}, inIQ, iq)
	heard.wantTexts(t, texts...)
	for _, signal := range heard.found {
		isRight := func(hz float64) bool { return math.Abs(signal.Settings.MarkHz-hz) < 3 }
		first := heard.Chars[slices.IndexFunc(heard.Chars, func(c modem.Char) bool { return c.Signal == signal.Number })]
		if !slices.ContainsFunc(marksHz, isRight) || !isRight(first.MarkHz) || first.Time > 1.2 {
			t.Errorf("found %+v, which began with %+v", signal, first)
		}
	}

	atOnce := inIQ
	atOnce.Spread = func(count int, job func(int)) {
		var jobs sync.WaitGroup
		for index := count - 1; index >= 0; index-- {
			jobs.Go(func() { job(index) })
		}
		jobs.Wait()
	}
	if other := skim(modem.Settings{}, atOnce, slices.Collect(slices.Chunk(iq, 1001))...); !reflect.DeepEqual(other, heard) {
		t.Errorf("in odd blocks and all at once it copied %q", other.texts())
	}
}

func TestTheImageOfUnbalancedIQIsNoStation(t *testing.T) {
	t.Parallel()
	iq, texts := stationsInIQ([]float64{3000}, 40)
	for i := 0; i < len(iq); i += 2 {
		iq[i] *= 1.06 // an image 30 dB down
	}
	skim(modem.Settings{}, inIQ, iq).wantTexts(t, texts...)
}

func TestPastTheLimitTheStrongestAreKept(t *testing.T) {
	t.Parallel()
	iq, texts := stationsInIQ([]float64{-4000, -2000, 1000, 3000}, 20, 5)
	for _, limitAt := range []int{0, len(iq) * 3 / 4} {
		var heard skimming
		skimmer := modemtest.Must(NewSkimmer(modem.Settings{}, inIQ, nil))
		skimmer.Receive(iq[:limitAt], &heard)
		if skimmer.IsFull() {
			t.Error("it is full with four signals")
		}
		skimmer.SetLimit(2)
		skimmer.Receive(iq[limitAt:], &heard)
		kept, isFull := skimmer.Signals(nil), skimmer.IsFull()
		skimmer.Flush(&heard)
		whole := slices.DeleteFunc(heard.texts(), func(text string) bool {
			return !slices.ContainsFunc(texts, func(sent string) bool { return text == strings.ReplaceAll(sent, " ", "") })
		})
		if !isFull || len(kept) != 2 || min(kept[0].SNR, kept[1].SNR) < 15 || len(whole) != 2 {
			t.Errorf("limited at %d: full %v, kept %+v, copied %q", limitAt, isFull, kept, heard.texts())
		}
	}
}

func TestPacketIsCopiedBesideText(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	heard := skim(modem.Settings{}, inAudio, inNoise(15, together(send(amateur, call+call), sendFrames(hf, testRate, 3))))
	if heard.wantTexts(t, call+call); len(heard.Frames) != 3 {
		t.Errorf("%d frames, want 3", len(heard.Frames))
	}
}

func TestWhatCannotBeSkimmedIsRefused(t *testing.T) {
	for _, c := range []struct {
		given   modem.Settings
		options SkimmerOptions
		want    string
	}{
		{modem.Settings{}, SkimmerOptions{Rate: MaxSkimmerIQRate + 1, IQ: true}, fmt.Sprint(MaxSkimmerIQRate)},
		{modem.Settings{}, SkimmerOptions{}, "sample rate"},
		{vhf, inAudio, "text mode"},
		{modem.Settings{Mode: "olivia"}, inAudio, "unknown"},
	} {
		if _, err := NewSkimmer(c.given, c.options, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v, want an error about %q", c, err, c.want)
		}
	}
}
