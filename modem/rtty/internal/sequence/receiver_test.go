package sequence

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/internal/testkit/recordings"
	"markspace/modem"
)

func TestCleanSignalsAreExactFromFirstToLast(t *testing.T) {
	random := channel.Seeded(7)
	for _, s := range []modem.Settings{amateur, weather, balloon, bell103} {
		for _, stop := range []float64{1, 1.42, 2} {
			for _, length := range []int{1, 3, 25} {
				text := channel.Groups(random, length)[:length]
				sender := station{Settings: withStop(s, stop), leadBits: 1 + random.Float64(), switched: random.IntN(3) == 0}
				if got := hear(s, padded(sender.send(text), float64(random.IntN(2))*random.Float64())).Text(); got != text {
					t.Errorf("%g Bd, %g stop bits: got %q, want %q", s.Baud, stop, got, text)
				}
			}
		}
	}
}

func TestAnySampleRate(t *testing.T) {
	const text = "RY 73"
	for _, rate := range []int{modem.MinSampleRate, 11025, 44100, modem.MaxSampleRate} {
		for _, s := range []modem.Settings{weather, bell103} {
			if got := hearAt(s, rate, station{Settings: s, rate: rate}.send(text)).Text(); got != text {
				t.Errorf("%g Bd at %d Hz: got %q", s.Baud, rate, got)
			}
		}
	}
}

func TestMinimodemWithItsUnshiftOnSpace(t *testing.T) {
	const text = "CQ DE N0CALL 599 TU"
	file := filepath.Join(t.TempDir(), "sent.wav")
	peer.Run(t, text, "minimodem", "--tx", "-f", file, "-M", "2125", "-S", "2295", "rtty")
	samples, rate, err := recordings.Read(t.Context(), file)
	if err != nil {
		t.Fatal(err)
	}
	if got := hearAt(amateur, rate, samples).Text(); got != text {
		t.Errorf("got %q", got)
	}
}

// Digits can be framed in a second way that fits every start and stop bit.
func TestJoiningTelemetryAnywhere(t *testing.T) {
	s := withStop(bell103, 2)
	const text = "0.0,0.000,0.66,52.26665,-0.08238,4.0,265"
	whole := station{Settings: s}.send(text)
	for cut := 330; cut < 630; cut += 17 { // the first character is cut, and the next two may be in doubt
		if got := hear(s, whole[cut:]).Text(); !strings.HasSuffix(got, text[3:]) || len(got) > len(text) {
			t.Errorf("from sample %d: got %q", cut, got)
		}
	}
}

func TestParityAndFramingErrorsAreMarked(t *testing.T) {
	const badParity, badStop = 4, 9
	sender := station{Settings: withStop(balloon, 2)}
	words := sender.words("$$N0CALL,1")
	words[badParity] ^= 1 << 8
	words[badStop] ^= 1 << 9
	heard := hear(balloon, sender.sendWords(words))
	if heard.Text() != "$$N0CALL,1" {
		t.Fatalf("got %q", heard.Text())
	}
	for i, char := range heard.Chars {
		if char.ParityError != (i == badParity) || char.FramingError != (i == badStop) {
			t.Errorf("character %d: %+v", i, char)
		}
	}
}

func TestMeasurements(t *testing.T) {
	for _, snr := range []float64{-8, 0, 15} {
		sender := station{Settings: amateur, offsetHz: 23, fast: 0.02}
		sent := noisy(channel.Seeded(8), padded(sender.send(channel.Groups(channel.Seeded(8), 40)), 2), snr)
		var heard modem.Transcript
		receiver := New(amateur, testRate)
		receiver.Receive(sent[:8*testRate], &heard)
		status, last := receiver.Status(), heard.Chars[len(heard.Chars)-1]
		if !status.Carrier || math.Abs(status.SNR-snr) > 2 || math.Abs(status.Baud-45.45*1.02) > 0.1 || math.Abs(status.MarkHz-2148) > 1 {
			t.Errorf("%g dB: %+v", snr, status)
		}
		if math.Abs(last.SNR-snr) > 2 || math.Abs(last.MarkHz-2148) > 1 || math.Abs(last.SpaceHz-2318) > 1 {
			t.Errorf("%g dB: %+v", snr, last)
		}
		if got, want := heard.Chars[0].Time, 2+(12+7.5)/(45.45*1.02); math.Abs(got-want) > 0.01 {
			t.Errorf("%g dB: the first character ends at %.3f s, want %.3f", snr, got, want)
		}
		if receiver.Receive(sent[8*testRate:], &heard); receiver.Status().Carrier {
			t.Errorf("%g dB: still a carrier after the signal", snr)
		}
	}
}

func TestNoAFCStaysOnTheTones(t *testing.T) {
	s := amateur
	s.NoAFC = true
	heard := hear(s, station{Settings: s, offsetHz: 8}.send("CQ CQ CQ DE N0CALL"))
	if last := heard.Chars[len(heard.Chars)-1]; heard.Text() != "CQ CQ CQ DE N0CALL" || last.MarkHz > s.MarkHz+reachHz(s) {
		t.Errorf("got %q at %g Hz", heard.Text(), last.MarkHz)
	}
}

func TestLatency(t *testing.T) {
	const block = testRate / 100
	for _, sender := range []station{{Settings: amateur, leadBits: 2}, {Settings: amateur, pauseBits: 40}, {Settings: bell103}} {
		random := channel.Seeded(9)
		sent := noisy(random, padded(sender.send(channel.Groups(random, 60)), 3), 5)
		var heard modem.Transcript
		receiver, now := New(sender.Settings, testRate), 0.0
		for samples := range slices.Chunk(sent, block) {
			before := len(heard.Chars)
			receiver.Receive(samples, &heard)
			now += float64(len(samples)) / testRate
			for _, char := range heard.Chars[before:] {
				// Two seconds for the first, then one.
				if due := max(char.Time+1, heard.Chars[0].Time+2); now > due {
					t.Fatalf("%g Bd: the character that ended at %.2f s came at %.2f s", sender.Baud, char.Time, now)
				}
			}
		}
		if len(heard.Chars) < 60 {
			t.Errorf("%g Bd: only %q came without a flush", sender.Baud, heard.Text())
		}
	}
}

func TestDelayFollowsDoubt(t *testing.T) {
	for snr, most := range map[float64]float64{10: 0.15, -5: 0.3, -12: 0.9} { // dB; seconds
		random := channel.Seeded(9)
		sent := noisy(random, padded(station{Settings: amateur}.send(channel.Groups(random, 60)), 1), snr)
		delays := modemtest.Delays(New(amateur, testRate), testRate, sent)
		if len(delays) < 55 {
			t.Fatalf("at %g dB only %d characters came", snr, len(delays))
		}
		median := delays[len(delays)/2]
		if t.Logf("%g dB: %.2f s", snr, median); median > most {
			t.Errorf("at %g dB the median delay is %.2f s, want at most %g", snr, median, most)
		}
	}
}

func TestBlockSizeDoesNotMatterToRetuning(t *testing.T) {
	random := channel.Seeded(10)
	sent := noisy(random, padded(station{Settings: amateur, offsetHz: 35, driftHz: 3}.send(channel.Groups(random, 40)), 1), -10)
	want := hear(amateur, sent).Chars
	for _, size := range []int{1, 37, 2400, 10_007} {
		var heard modem.Transcript
		receiver := New(amateur, testRate)
		for block := range slices.Chunk(sent, size) {
			receiver.Receive(block, &heard)
		}
		if receiver.Flush(&heard); len(want) == 0 || !slices.Equal(heard.Chars, want) {
			t.Errorf("blocks of %d gave %q", size, heard.Text())
		}
	}
}

// Whatever is set and whatever is heard, characters come in order and make sense.
func TestOddSettingsAndBrokenSignals(t *testing.T) {
	random := channel.Seeded(15)
	between := func(least, most float64) float64 { return least + (most-least)*random.Float64() }
	for i := range 16 {
		s := modem.Settings{
			Mode: modem.ASCII, Baud: between(40, 200), Bits: 5 + i%4, MarkHz: between(100, 1900), SpaceHz: between(2000, 3900),
			Reverse: i%2 == 0, NoSquelch: i%3 == 0, NoAFC: i%5 == 0,
		}.WithDefaults()
		var sent []float32
		for _, peak := range []float32{1, 1e-6, 1e5} {
			sender := station{Settings: withStop(s, between(1, 4)), fast: between(-0.15, 0.15), offsetHz: between(-50, 50)}
			burst := noisy(random, sender.send(channel.Groups(random, 5)), between(-10, 40))
			sent = append(sent, channel.Normalize(burst[random.IntN(len(burst)/2):], peak)...)
		}
		last := math.Inf(-1)
		for _, char := range hear(s, sent[:len(sent)-random.IntN(len(sent)/4)]).Chars {
			if !(char.Time > last && char.Confidence >= 0 && char.Confidence <= 1 && math.Abs(char.SNR) < 80) {
				t.Errorf("%+v: after %g s came %+v", s, last, char)
			}
			last = char.Time
		}
	}
}

func TestAYearOn(t *testing.T) {
	const text, year = "CQ DE N0CALL", 365 * 24 * 3600
	var heard modem.Transcript
	receiver := New(amateur, testRate)
	receiver.baseband.count = int64(year * receiver.baseband.rate)
	receiver.Receive(noisy(channel.Seeded(11), padded(station{Settings: amateur}.send(text), 2), -8), &heard)
	if heard.Text() != text || heard.Chars[0].Time < year {
		t.Errorf("got %+v", heard.Chars)
	}
}

func TestTraceShowsEveryBit(t *testing.T) {
	sender := station{Settings: amateur}
	words := sender.words("THE QUICK BROWN FOX")
	sent := padded(sender.sendWords(words), 2)
	receiver := New(amateur, testRate)
	var points int
	var got, want []bool
	rate := receiver.Trace(func(level float32, decided bool) {
		if points++; decided && math.Abs(float64(level)) > 0.5 {
			got = append(got, level > 0)
		}
	})
	receiver.Receive(sent, modemtest.Discard)
	receiver.Flush(modemtest.Discard)
	for _, word := range words {
		for index := range 7 {
			want = append(want, word>>index&1 == 1)
		}
	}
	if seconds := float64(points) / rate; !slices.Equal(got, want) || math.Abs(seconds-float64(len(sent))/testRate) > 0.02 {
		t.Errorf("%d bits in %.2f s, want %d", len(got), seconds, len(want))
	}
}

func TestExcisionAllocatesNothing(t *testing.T) {
	random := channel.Seeded(12)
	sent := padded(station{Settings: amateur}.send(channel.Groups(random, 30)), 2)
	sent = noisy(random, strayCarrier(2210, 6)(random, neighbour(-300, 20)(random, sent)), -5)
	receiver := New(amateur, testRate)
	if allocations := testing.AllocsPerRun(4, func() { receiver.Receive(sent, modemtest.Discard) }); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

// The time for each second of audio should not depend on the length.
func BenchmarkReceive(b *testing.B) {
	const rate = 48000
	for _, c := range []struct {
		chars int
		snr   float64
	}{{100, -6}, {1000, -6}, {100, -12}, {100, -60}} {
		b.Run(fmt.Sprintf("%dchars%gdB", c.chars, c.snr), func(b *testing.B) {
			random := channel.Seeded(1)
			sent := station{Settings: amateur, rate: rate}.send(channel.Groups(random, c.chars))
			sent = channel.AddNoise(random, sent, rate, channel.TonePower, c.snr)
			modemtest.Benchmark(b, New(amateur, rate), rate, sent)
		})
	}
}
