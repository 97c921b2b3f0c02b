package psk31

import (
	"math"
	"slices"
	"strings"
	"testing"

	"markspace/internal/channel"
	"markspace/modem"
)

const call = "CQ de N0CALL pse k"

// signalPower is that of our transmitter sending text.
const signalPower = dataPower * channel.TonePower

// forEachDesign runs a test that every receiver must pass.
func forEachDesign(t *testing.T, test func(t *testing.T, s modem.Settings)) {
	for _, design := range designs {
		t.Run(string(design), func(t *testing.T) { test(t, modem.Settings{Design: design}) })
	}
}

func noisyCall(snr float64) []float32 {
	return channel.AddNoise(channel.Seeded(1), send(modem.Settings{ToneHz: 1002}, testRate, call), testRate, signalPower, snr)
}

func TestAnyRateAndPitch(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		for rate, toneHz := range map[int]float64{4000: 1850, 4499: 100, 11025: 450, 44100: 3000, 384000: 700} {
			s.ToneHz = toneHz
			if got := receive(s, rate, send(modem.Settings{ToneHz: toneHz}, rate, "CQ 7")).Text(); got != "CQ 7" {
				t.Errorf("%g Hz sampled at %d Hz: copied %q", toneHz, rate, got)
			}
		}
	})
}

func TestBlockSizeChangesNothing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		audio := noisyCall(3)
		whole := receive(s, testRate, audio)
		expectText(t, whole, call)
		for _, size := range []int{1, 777} {
			receiver := must(NewReceiver(s, testRate))
			var heard modem.Transcript
			for block := range slices.Chunk(audio, size) {
				receiver.Receive(block, &heard)
			}
			receiver.Flush(&heard)
			if !slices.Equal(heard.Chars, whole.Chars) {
				t.Errorf("blocks of %d gave %v, want %v", size, heard.Chars, whole.Chars)
			}
		}
	})
}

func TestNoiseAndSilencePrintNothing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		expectText(t, receive(s, testRate, channel.Silence(5, testRate)), "")
		expectText(t, receive(s, testRate, channel.Noise(channel.Seeded(1), 60, testRate)), "")
	})
}

func TestBadSamplesLeaveItHearing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		bad := slices.Repeat([]float32{float32(math.NaN()), float32(math.Inf(1)), -math.MaxFloat32, 1, -1, 1}, 100)
		copied := receive(s, testRate, slices.Concat(bad, channel.Silence(3, testRate), send(s, testRate, call))).Text()
		if !strings.HasSuffix(copied, call) {
			t.Errorf("copied %q, want it to end in %q", copied, call)
		}
	})
}

func TestEveryByteComesBack(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		transmitter := must(NewTransmitter(s, testRate))
		audio := transmitter.Begin(nil, 0)
		var sent []byte
		for b := range 256 {
			audio, sent = transmitter.Code(audio, byte(b)), append(sent, byte(b))
		}
		// With no End, the last byte is left to Flush.
		chars := receive(s, testRate, audio).Chars
		if !slices.EqualFunc(chars, sent, func(char modem.Char, b byte) bool { return char.Code == b }) {
			t.Errorf("copied %d bytes, which differ from the 256 sent", len(chars))
		}
	})
}

func TestReports(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		const snr = 3
		audio := noisyCall(snr)
		receiver := must(NewReceiver(s, testRate))
		var heard modem.Transcript
		receiver.Receive(audio, &heard)
		if status := receiver.Status(); !status.Carrier || status.Baud != baud {
			t.Errorf("during the call: %+v, want a carrier", status)
		}

		receiver.Receive(channel.AddNoise(channel.Seeded(2), channel.Silence(3, testRate), testRate, signalPower, snr), &heard)
		expectText(t, &heard, call)
		last, ended := heard.Chars[len(heard.Chars)-1], float64(len(audio))/testRate-(postambleSymbols+1)/baud
		if math.Abs(last.Time-ended) > 1/baud || math.Abs(last.SNR-snr) > 2 || math.Abs(last.MarkHz-1002) > 0.5 || last.Confidence < 0.5 {
			t.Errorf("the last character is %+v, want it sure, at %.2f s, %d dB and 1002 Hz", last, ended, snr)
		}
		if receiver.Status().Carrier {
			t.Error("the carrier outlasts the call by over three seconds")
		}
	})
}

func TestTraceShowsTheBits(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		receiver := must(NewReceiver(s, testRate))
		var bits []byte
		receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
			if decided && level > 0 {
				bits = append(bits, '1')
			} else if decided {
				bits = append(bits, '0')
			}
		})
		receiver.Receive(append(send(s, testRate, "tea"), channel.Silence(1, testRate)...), &modem.Transcript{})
		if want := "000101001100101100111"; !strings.Contains(string(bits), want) {
			t.Errorf("traced %s, want %s in it", bits, want)
		}
	})
}

type discard struct{}

func (discard) Char(modem.Char)   {}
func (discard) Frame(modem.Frame) {}

func TestReceivingAllocatesNothing(t *testing.T) {
	forEachDesign(t, func(t *testing.T, s modem.Settings) {
		receiver, audio := must(NewReceiver(s, testRate)), noisyCall(3)
		if allocations := testing.AllocsPerRun(2, func() { receiver.Receive(audio, discard{}) }); allocations > 0 {
			t.Errorf("%g allocations, want none", allocations)
		}
	})
}

func BenchmarkReceive(b *testing.B) {
	const rate = 48000
	audio := channel.AddNoise(channel.Seeded(1), send(modem.Settings{}, rate, call), rate, signalPower, 0)
	for _, design := range designs {
		b.Run(string(design), func(b *testing.B) {
			receiver := must(NewReceiver(modem.Settings{Design: design}, rate))
			receiver.Receive(audio, discard{})
			b.ReportAllocs()
			for b.Loop() {
				receiver.Receive(audio, discard{})
			}
			b.ReportMetric(100*b.Elapsed().Seconds()*rate/float64(b.N*len(audio)), "%core")
		})
	}
}
