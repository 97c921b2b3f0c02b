package psk31

import (
	"math"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const call = "CQ de N0CALL pse k"

// signalPower is that of our transmitter sending text.
const signalPower = dataPower * channel.TonePower

func noisyCall(snr float64) []float32 {
	return channel.AddNoise(channel.Seeded(1), send(modem.Settings{ToneHz: 1002}, testRate, call), testRate, signalPower, snr)
}

func TestAnyRateAndPitch(t *testing.T) {
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		for rate, toneHz := range map[int]float64{4000: 1850, 4499: 100, 11025: 450, 44100: 3000, 384000: 700} {
			s.ToneHz = toneHz
			if got := receive(s, rate, send(modem.Settings{ToneHz: toneHz}, rate, "CQ 7")).Text(); got != "CQ 7" {
				t.Errorf("%g Hz sampled at %d Hz: copied %q", toneHz, rate, got)
			}
		}
	})
}

func TestContract(t *testing.T) {
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		modemtest.TestReceiver(t, modemtest.Subject{New: NewReceiver, Settings: s, Rate: testRate, Signal: send(s, testRate, call), Noisy: noisyCall(3), Text: call})
	})
}

func TestEveryByteComesBack(t *testing.T) {
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		transmitter := modemtest.Must(NewTransmitter(s, testRate))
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
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		const snr = 3
		audio := noisyCall(snr)
		receiver := modemtest.Must(NewReceiver(s, testRate))
		var heard modem.Transcript
		receiver.Receive(audio, &heard)
		if status := receiver.Status(); !status.Carrier || status.Baud != baud {
			t.Errorf("during the call: %+v, want a carrier", status)
		}

		receiver.Receive(channel.AddNoise(channel.Seeded(2), channel.Silence(3, testRate), testRate, signalPower, snr), &heard)
		modemtest.ExpectText(t, &heard, call)
		last, ended := heard.Chars[len(heard.Chars)-1], float64(len(audio))/testRate-(postambleSymbols+1)/baud
		if math.Abs(last.Time-ended) > 1/baud || math.Abs(last.SNR-snr) > 1.5 || math.Abs(last.MarkHz-1002) > 0.5 || last.Confidence < 0.5 {
			t.Errorf("the last character is %+v, want it sure, at %.2f s, %d dB and 1002 Hz", last, ended, snr)
		}
		if receiver.Status().Carrier {
			t.Error("the carrier outlasts the call by over three seconds")
		}
	})
}

func TestTraceShowsTheBits(t *testing.T) {
	modemtest.ForEachDesign(t, designs, func(t *testing.T, s modem.Settings) {
		receiver := modemtest.Must(NewReceiver(s, testRate))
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

func BenchmarkReceive(b *testing.B) {
	const rate = 48000
	audio := channel.AddNoise(channel.Seeded(1), send(modem.Settings{}, rate, call), rate, signalPower, 0)
	for _, design := range designs {
		b.Run(string(design), func(b *testing.B) {
			modemtest.Benchmark(b, modemtest.Must(NewReceiver(modem.Settings{Design: design}, rate)), rate, audio)
		})
	}
	b.Run("qpsk", func(b *testing.B) {
		audio := channel.AddNoise(channel.Seeded(1), send(qpsk, rate, call), rate, signalPower, 0)
		modemtest.Benchmark(b, modemtest.Must(NewReceiver(qpsk, rate)), rate, audio)
	})
}

// A whole band has hundreds of receivers, and more are made for trials.
func BenchmarkNewReceiver(b *testing.B) {
	for _, mode := range []modem.Mode{modem.PSK31, modem.QPSK31} {
		b.Run(string(mode), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				modemtest.Must(NewReceiver(modem.Settings{Mode: mode}, 8000))
			}
		})
	}
}

func TestAFractionOfAHertzOffTuneIsNoNoise(t *testing.T) {
	const rate, snr = 8000, 20
	random := channel.Seeded(1)
	audio := modemtest.Send(modemtest.Must(NewTransmitter(modem.Settings{ToneHz: 999.9}, rate)), 0, channel.Groups(random, 60))
	audio = channel.AddNoise(random, audio, rate, channel.MeanPower(audio), snr)
	chars := modemtest.Hear(modemtest.Must(NewReceiver(modem.Settings{}, rate)), audio).Chars
	if got := chars[len(chars)-3].SNR; got < snr-4 || got > snr+2 {
		t.Errorf("%d dB reads as %.1f", snr, got)
	}
}
