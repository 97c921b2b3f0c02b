package packet

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/dsp/window"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

func eachBPSK(t *testing.T, test func(t *testing.T, s modem.Settings)) {
	for _, s := range []modem.Settings{bpsk300, bpsk1200} {
		t.Run(string(s.Mode), func(t *testing.T) { test(t, s) })
	}
}

// atMargin adds noise so many dB below that at which nine frames in ten are copied.
func atMargin(s modem.Settings, audio []float32, rate int, margin float64) []float32 {
	return channel.Normalize(channel.AddNoise(channel.Seeded(7), audio, rate, bpskPower, limitSNR(s)+margin), 0.7)
}

func limitSNR(s modem.Settings) float64 { return -6 + dsp.PowerToDB(s.Baud/300) }

func symbolsOfSilence(s modem.Settings, symbols float64) []float32 {
	return channel.Silence(symbols/s.Baud, bpskRate)
}

func TestBPSKContract(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		frames := someFrames(1, 1)
		signal := apart(s, bpskRate, 8, frames)
		modemtest.TestReceiver(t, modemtest.Subject{
			New: NewReceiver, Settings: s, Rate: bpskRate, Frames: frames, Signal: signal, Noisy: atMargin(s, signal, bpskRate, 1.5),
			NoiseSeconds: 120, PauseSeconds: 0.5, FrameAllocations: 4,
		})
	})
}

func TestBPSKCarriesEveryFramingAtAnyRateAndTone(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		sent := everyContent()
		for i, framing := range []modem.Framing{modem.AX25, modem.FX25, modem.IL2P, modem.IL2PCRC} {
			rate := []int{8000, 11_025, 44_100, 12_000}[i]
			sender := modem.Settings{Mode: s.Mode, ToneHz: []float64{1100, 1500, 1700, 2210}[i], Framing: framing}
			transmitter := must(NewTransmitter(sender, rate))
			audio := transmitter.Begin(nil, 0)
			for _, frame := range sent {
				audio = transmitter.Frame(audio, frame)
			}
			audio = transmitter.End(audio, 150*time.Millisecond) // long enough to show that no check sequence follows
			heard := receive(modem.Settings{Mode: s.Mode, ToneHz: sender.ToneHz}, rate, atMargin(s, audio, rate, 8))
			wantFrames(t, heard, sent, len(sent))
			for n, frame := range heard {
				if frame.Framing != framing || frame.Repaired || n > 0 && frame.LeadSeconds > 24/s.Baud {
					t.Errorf("%s gave %+v", framing, frame)
				}
			}
		}
	})
}

func TestBPSKCarriesTheLongestFrames(t *testing.T) {
	t.Parallel()
	for _, length := range []int{1023, modem.MaxFrameBytes} { // IL2P's, and one that must go in HDLC
		sent := [][]byte{append(someFrames(1, 1)[0][:headerBytes], channel.Groups(channel.Seeded(1), 2*length)[:length-headerBytes]...)}
		sender := modem.Settings{Mode: modem.BPSK1200, Baud: 1190}
		wantFrames(t, receive(bpsk1200, bpskRate, atMargin(bpsk1200, apart(sender, bpskRate, 8, sent), bpskRate, 8)), sent, 1)
	}
}

func TestBPSKFrameDescribesItsSender(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		const leadBytes, frameBytes = 60, 3 + 15 + 60 + 16 + 4
		sender := s
		sender.ToneHz, sender.Baud = 1500-87, s.Baud*1.004
		snr, pause := limitSNR(s)+8, symbolsOfSilence(s, 100)
		audio := slices.Concat(pause, scaled(transmit(sender, bpskRate, leadBytes, someFrames(1, 1)...), 0.1), pause)
		heard := receive(s, bpskRate, channel.AddNoise(channel.Seeded(1), audio, bpskRate, bpskPower/100, snr))
		if len(heard) != 1 {
			t.Fatalf("%d frames, want 1", len(heard))
		}
		frame := heard[0]
		for name, figures := range map[string][3]float64{
			"level":   {frame.Level, dsp.PowerToDB(bpskPower / 100 / channel.TonePower), 0.5},
			"SNR":     {frame.SNR, snr, 1},
			"carrier": {frame.MarkHz, sender.ToneHz, s.Baud / 600},
			"rate":    {frame.Baud, sender.Baud, s.Baud / 2000},
			"length":  {frame.Seconds * sender.Baud, 8 * frameBytes, 5},
			"lead":    {frame.LeadSeconds * sender.Baud, 8 * leadBytes, 12},
			"end":     {frame.Time * sender.Baud, 100 + 8*(leadBytes+frameBytes) + 3, 2}, // a pulse peaks 3 symbols late
		} {
			if got, want, within := figures[0], figures[1], figures[2]; math.Abs(got-want) > within {
				t.Errorf("%s is %g, want %g ± %g", name, got, want, within)
			}
		}
	})
}

// A listener notes, in symbols, when the carrier came and went and when each frame came out.
type listener struct {
	now             float64
	changes, frames []float64
}

func (l *listener) Char(modem.Char)   {}
func (l *listener) Frame(modem.Frame) { l.frames = append(l.frames, l.now) }

func listen(s modem.Settings, audio []float32) (l listener) {
	receiver := must(NewReceiver(s, bpskRate))
	for block := range slices.Chunk(audio, 8) {
		l.now += float64(len(block)) * s.Baud / bpskRate
		if receiver.Receive(block, &l); receiver.Status().Carrier != (len(l.changes)%2 == 1) {
			l.changes = append(l.changes, l.now)
		}
	}
	return l
}

func TestBPSKCarrierAndFramesComePromptly(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		const pause, lead, frame, tail = 200, 64, 8 * 98, 16
		audio := slices.Concat(symbolsOfSilence(s, pause), transmit(s, bpskRate, lead/8, someFrames(1, 2)...), symbolsOfSilence(s, pause))
		heard := listen(s, atMargin(s, audio, bpskRate, 10))
		if len(heard.changes) != 2 || len(heard.frames) != 2 {
			t.Fatalf("%+v, want one carrier and two frames", heard)
		}
		for name, late := range map[string][2]float64{
			"the carrier":      {heard.changes[0] - pause, 40},
			"its end":          {heard.changes[1] - (pause + lead + 2*frame + tail), 80},
			"the first frame":  {heard.frames[0] - (pause + lead + frame), 24},
			"the second frame": {heard.frames[1] - (pause + lead + 2*frame), 24},
		} {
			if late[0] < 0 || late[0] > late[1] {
				t.Errorf("%s is %.0f symbols late, want %g at most", name, late[0], late[1])
			}
		}
	})
}

func TestOtherSoundsAreNoBPSK(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		const seconds = 20
		for name, audio := range map[string][]float32{
			"noise":    channel.Noise(channel.Seeded(1), seconds, bpskRate),
			"whistles": noisy(keyedTones(seconds, bpskRate, 1, 1200, 1350, 1500, 1530, 1650), bpskRate, 0),
			"RTTY":     noisy(keyedTones(seconds, bpskRate, 45.45, 1415, 1585), bpskRate, 10),
			"Morse":    noisy(morsePath(0)(channel.Seeded(1), channel.Silence(seconds, bpskRate)), bpskRate, 10),
		} {
			var heard modem.Transcript
			if busy := busySeconds(s, bpskRate, audio, &heard); busy > seconds/100.0 || len(heard.Frames) > 0 {
				t.Errorf("%s gave %.2f s of carrier and %d frames", name, busy, len(heard.Frames))
			}
		}
	})
}

func TestBPSKFrameThatIsCutOffHoldsUpNothing(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		sent := someFrames(1, 1)
		cut := transmit(s, bpskRate, 8, slices.Repeat(sent[0], 10))[:len(symbolsOfSilence(s, 600))]
		before, after := slices.Concat(cut, symbolsOfSilence(s, 300)), transmit(s, bpskRate, 8, sent...)
		audio := slices.Concat(before, after, symbolsOfSilence(s, 100))
		heard := listen(s, atMargin(s, audio, bpskRate, 10))
		if len(heard.changes) != 4 || heard.changes[1] > 600+250 || len(heard.frames) != 1 {
			t.Errorf("%+v, want a free channel soon after symbol 600, and then a frame", heard)
		}
	})
}

func TestBPSKIsCopiedThroughEveryRig(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		sent := everyContent()[:1]
		rig := channel.Rig{Rate: bpskRate, Power: bpskPower, CentreHz: s.ToneHz, WidthHz: s.Baud}
		for _, effect := range channel.Effects {
			for _, rig.SNR = range []float64{limitSNR(s) + 10, channel.NoNoise} {
				t.Run(fmt.Sprint(effect.Name, rig.SNR), func(t *testing.T) {
					wantFrames(t, receive(s, bpskRate, effect.Apply(channel.Seeded(1), transmit(s, bpskRate, 6, sent...), rig)), sent, 1)
				})
			}
		}
	})
}

// A NinoTNC may send as few as 16 symbols of preamble, and sends no tail.
func TestBPSKFrameMayFillTheWholeInput(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		for _, frame := range everyContent() {
			audio := transmit(s, bpskRate, 6, frame)
			audio = audio[len(symbolsOfSilence(s, 48-12)) : len(audio)-len(symbolsOfSilence(s, 12))]
			wantFrames(t, receive(s, bpskRate, audio), [][]byte{frame}, 1)
		}
	})
}

func TestBPSKIsNarrowAndNeverClips(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		audio := transmit(s, bpskRate, 6, someFrames(1, 3)...)
		if peak := max(slices.Max(audio), -slices.Min(audio)); peak > 1 || peak < 0.9 {
			t.Errorf("the peak is %g, want just below 1", peak)
		}
		const bins = 1024
		var inside, outside float64
		for bin, power := range dsp.NewSpectrum(window.NewValues(window.Hann, bins)).Welch(audio, bins/2) {
			if math.Abs(float64(bin)*bpskRate/bins-s.ToneHz) < s.Baud*250/300 {
				inside += power
			} else {
				outside += power
			}
		}
		if share := dsp.PowerToDB(outside / inside); share > -35 {
			t.Errorf("%.0f dB of the power lies outside the channel", share)
		}
	})
}

func TestBPSKTraceShowsTheBits(t *testing.T) {
	eachBPSK(t, func(t *testing.T, s modem.Settings) {
		sender, sent := s, someFrames(1, 1)[0]
		sender.ToneHz += 40
		receiver, points := must(NewReceiver(s, bpskRate)), 0
		var bits []byte
		rate := receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
			if points++; decided {
				bits = append(bits, bitOf(level))
			}
		})
		audio := transmit(sender, bpskRate, 12, sent)
		receiver.Receive(audio, modemtest.Discard)
		receiver.Flush(modemtest.Discard)
		if want := float64(len(audio)) / bpskRate * rate; math.Abs(float64(points)-want) > 1 {
			t.Errorf("%d points, want %.0f", points, want)
		}
		if want := encoderOf(s).Frame(nil, sent); !bytes.Contains(bits, want) {
			t.Errorf("the trace shows\n%v, want\n%v", bits, want)
		}
	})
}

func bitOf(level float32) byte {
	if level > 0 {
		return 1
	}
	return 0
}
