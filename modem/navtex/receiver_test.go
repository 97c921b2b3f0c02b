package navtex

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const (
	testRate    = 8000
	pairSamples = pairBits * testRate / 100
	message     = "ZCZC FA01\r\nGALE 8 (SW), 51-20.5N: SEA 4/5 = ROUGH + RAIN?\r\nNNNN"
	// plain needs no shift, so character n is pair n.
	plain = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG AND BACK AGAIN"
)

var (
	station = channel.SITOR{MarkHz: 1085, SpaceHz: 915, Baud: 100, Phasing: 8, Idle: 4}
	// bare sends only the text.
	bare = channel.SITOR{MarkHz: 1085, SpaceHz: 915, Baud: 100}
)

func hear(s modem.Settings, blocks ...[]float32) *modem.Transcript {
	return modemtest.Hear(modemtest.Must(NewReceiver(s, testRate)), blocks...)
}

func inNoise(snr float64, pieces ...[]float32) []float32 {
	return channel.AddNoise(channel.Seeded(1), slices.Concat(pieces...), testRate, channel.TonePower, snr)
}

func pause(seconds float64) []float32 { return channel.Silence(seconds, testRate) }

func TestWordsAreAllWaysToPlaceFourMarks(t *testing.T) {
	distinct := slices.Compact(slices.Sorted(slices.Values(words[:])))
	if len(distinct) != 35 || slices.ContainsFunc(distinct, func(word byte) bool { return bits.OnesCount8(word) != charMarks || word >= 1<<charBits }) {
		t.Errorf("the words are %x", distinct)
	}
}

func TestContract(t *testing.T) {
	signal := station.Send(message, testRate)
	modemtest.TestReceiver(t, modemtest.Subject{
		New: NewReceiver, Rate: testRate, Signal: signal, Noisy: inNoise(-8, signal), Text: message, NoiseSeconds: 120,
	})
}

func TestMeasuresAnySenderAtAnyRate(t *testing.T) {
	for _, c := range []struct {
		markHz, spaceHz, baud float64
		rate                  int
	}{
		{1085, 915, 100, 4000}, {915, 1085, 100, 11025}, {1125, 955, 101, 8000},
		{875, 1045, 99, 48000}, {1100, 900, 100.3, 8000}, {1045, 875, 99, 8000},
	} {
		const snr = 0
		sender := station
		sender.MarkHz, sender.SpaceHz, sender.Baud = c.markHz, c.spaceHz, c.baud
		audio := channel.AddNoise(channel.Seeded(1), sender.Send(message, c.rate), c.rate, channel.TonePower, snr)
		receiver := modemtest.Must(NewReceiver(modem.Settings{}, c.rate))
		var heard modem.Transcript
		receiver.Receive(audio[:len(audio)-c.rate/2], &heard)
		status := receiver.Status()
		receiver.Receive(audio[len(audio)-c.rate/2:], &heard)
		if heard.Text() != message || !status.Carrier || math.Abs(status.Baud-c.baud) > 0.1 {
			t.Fatalf("%+v: copied %q, with %+v", c, heard.Text(), status)
		}
		last := heard.Chars[len(heard.Chars)-1]
		late := last.Time - float64(len(audio))/float64(c.rate) + float64(sender.Idle*pairBits)/c.baud
		if math.Hypot(last.MarkHz-c.markHz, last.SpaceHz-c.spaceHz) > 2 || math.Abs(last.SNR-snr) > 1.5 || last.Confidence < 0.99 || math.Abs(late) > 0.002 {
			t.Errorf("%+v: the last character is %+v, %.4f s late", c, last, late)
		}
	}
}

// A character is there if either of its copies is whole.
func TestCopiesFromTheFirstCharacterToTheLastOfAnExcerpt(t *testing.T) {
	audio := bare.Send(plain, testRate)
	for cut := 0; cut < pairSamples; cut += pairSamples / 7 {
		excerpt := audio[10*pairSamples+cut : 40*pairSamples+cut]
		least := plain[9:40]
		for name, audio := range map[string][]float32{"alone": inNoise(10, excerpt), "amid noise": inNoise(10, pause(3), excerpt, pause(6))} {
			if got := hear(modem.Settings{}, audio).Text(); !strings.Contains(got, least) || !strings.Contains(plain, got) {
				t.Errorf("%s, cut at %d: copied %q, want %q and at most its neighbours", name, cut, got, least)
			}
		}
	}
}

func TestOneCopyIsEnoughAndNoneIsAnAsterisk(t *testing.T) {
	for _, crashDB := range []float64{channel.NoNoise, -30} {
		audio := bare.Send(plain, testRate)
		spoil := func(char, copyIndex int) {
			slot := audio[char*pairSamples+copyIndex*repeatBits*testRate/100:][:pairSamples/2]
			copy(slot, channel.AddNoise(channel.Seeded(uint64(char+copyIndex)), make([]float32, len(slot)), testRate, channel.TonePower, crashDB))
		}
		spoil(12, 0)
		spoil(22, 1)
		spoil(32, 0)
		spoil(32, 1)
		modemtest.ExpectText(t, hear(modem.Settings{}, inNoise(10, audio)), plain[:32]+"*"+plain[33:])
	}
}

func TestAFadeKeepsItsPlaceInTheText(t *testing.T) {
	audio := bare.Send(plain, testRate)
	clear(audio[20*pairSamples : 40*pairSamples])
	modemtest.ExpectText(t, hear(modem.Settings{}, inNoise(10, audio)), plain[:20]+strings.Repeat("*", 18)+plain[38:])
}

func TestLostSamplesCostAFewCharacters(t *testing.T) {
	for _, lost := range []int{30, 80, 300, 560} {
		audio := slices.Delete(bare.Send(plain, testRate), 30*pairSamples, 30*pairSamples+lost)
		if got := hear(modem.Settings{}, inNoise(5, audio)).Text(); channel.ErrorPercent(plain, got) > 6 {
			t.Errorf("without %d samples, copied %q", lost, got)
		}
	}
}

func TestANewTransmissionBeginsInLetters(t *testing.T) {
	audio := station.Send("AT 12345", testRate)
	modemtest.ExpectText(t, hear(modem.Settings{}, inNoise(10, audio, pause(0.503), audio)), "AT 12345AT 12345")
}

func TestCopiesLongRunsOfTheSameCharacters(t *testing.T) {
	text := "RULE " + strings.Repeat("-", 69) + " " + strings.Repeat("RY", 32) + " END"
	for _, snr := range []float64{-8, 30} {
		modemtest.ExpectText(t, hear(modem.Settings{}, inNoise(snr, station.Send(text, testRate))), text)
	}
}

func TestCarrierEndsWithTheSignal(t *testing.T) {
	receiver := modemtest.Must(NewReceiver(modem.Settings{}, testRate))
	var heard modem.Transcript
	receiver.Receive(inNoise(5, bare.Send(plain, testRate), pause(2.5)), &heard)
	if heard.Text() != plain || receiver.Status().Carrier {
		t.Errorf("copied %q, with %+v", heard.Text(), receiver.Status())
	}
}

func TestWithoutAFCItStaysOnItsTones(t *testing.T) {
	heard := hear(modem.Settings{NoAFC: true}, channel.Mistune(station.Send(message, testRate), testRate, 15, 0))
	modemtest.ExpectText(t, heard, message)
	if last := heard.Chars[len(heard.Chars)-1]; last.MarkHz != station.MarkHz || last.SpaceHz != station.SpaceHz {
		t.Errorf("moved to %+v", last)
	}
}

func TestTraceMarksEachBit(t *testing.T) {
	receiver := modemtest.Must(NewReceiver(modem.Settings{Reverse: true}, testRate))
	audio := bare.Send(plain, testRate)
	receiver.Receive(audio[:20*pairSamples], modemtest.Discard)
	var points, marks, spaces float64
	rateHz := receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
		if points++; decided && level > 0.3 {
			marks++
		} else if decided && level < -0.3 {
			spaces++
		}
	})
	receiver.Receive(audio[20*pairSamples:45*pairSamples], modemtest.Discard)
	if math.Abs(points-3.5*rateHz) > 1 || math.Abs(marks-50*charMarks) > 1 || math.Abs(spaces-50*(charBits-charMarks)) > 1 {
		t.Errorf("%g points at %g Hz, with %g marks and %g spaces", points, rateHz, marks, spaces)
	}
}

func BenchmarkReceiver(b *testing.B) {
	for name, audio := range map[string][]float32{
		"signal": inNoise(0, station.Send(strings.Repeat(plain, 3), testRate)),
		"noise":  channel.Noise(channel.Seeded(1), 20, testRate),
	} {
		b.Run(name, func(b *testing.B) {
			modemtest.Benchmark(b, modemtest.Must(NewReceiver(modem.Settings{}, testRate)), testRate, audio)
		})
	}
	b.Run("new", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			modemtest.Must(NewReceiver(modem.Settings{}, testRate)).Receive(quiet[:], modemtest.Discard)
		}
	})
}
