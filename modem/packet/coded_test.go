package packet

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"markspace/internal/ax25"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

var codedFramings = []modem.Framing{modem.FX25, modem.IL2P, modem.IL2PCRC}

func framed(s modem.Settings, framing modem.Framing) modem.Settings {
	s.Framing = framing
	return s
}

// longFrame has so many bytes of text.
func longFrame(length int) []byte {
	return must(ax25.ParseMonitor("N0CALL>APZ001:" + channel.Groups(channel.Seeded(1), length+1)[:length]))
}

func wantFraming(t *testing.T, heard []modem.Frame, want modem.Framing) {
	t.Helper()
	for _, frame := range heard {
		if frame.Framing != want || frame.Repaired {
			t.Errorf("a frame is %q, repaired %t; want %q", frame.Framing, frame.Repaired, want)
		}
	}
}

func TestAllFramingsAreReceivedAtOnceAndEachFrameOnce(t *testing.T) {
	acknowledgement := ax25.Frame{From: ax25.Address{Call: "N0CALL"}, To: ax25.Address{Call: "N0CALL", SSID: 1}, Kind: ax25.RR}.Bytes()
	frames := [][]byte{acknowledgement, acknowledgement, someFrames(1, 1)[0], must(ax25.ParseMonitor("N0CALL>APZ001,WIDE2-2:via"))}
	framings := append([]modem.Framing{modem.AX25}, codedFramings...)
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		var audio []float32
		for _, framing := range framings {
			audio = append(audio, transmit(framed(s, framing), rate, 8, frames...)...)
		}
		heard := receive(s, rate, noisy(audio, rate, 25))
		if wantFrames(t, heard, slices.Repeat(frames, len(framings)), len(framings)*len(frames)); t.Failed() {
			return
		}
		for i, framing := range framings {
			wantFraming(t, heard[i*len(frames):][:len(frames)], framing)
		}
	})
}

func TestCodesReachBelowPlainFrames(t *testing.T) {
	frames := someFrames(1, 6)
	for mode, snr := range map[modem.Mode]float64{modem.AFSK300: -5.3, modem.AFSK1200: 1, modem.G3RUH9600: 10.8} {
		for _, framing := range codedFramings {
			t.Run(fmt.Sprint(mode, "/", framing), func(t *testing.T) {
				t.Parallel()
				s, rate := modem.Settings{Mode: mode, Framing: framing, NoRepair: true}, quickRate[mode]
				uncheckedDB := map[modem.Framing]float64{modem.IL2P: 1}[framing] // the price of being sure without a check
				heard := receive(s, rate, noisy(apart(s, rate, 24, frames), rate, snr+uncheckedDB))
				wantFrames(t, heard, frames, len(frames)-1)
				wantFraming(t, heard, framing)
				if !slices.ContainsFunc(heard, func(frame modem.Frame) bool { return frame.Corrected > 0 }) {
					t.Error("no byte was corrected")
				}
			})
		}
	}
}

// Nothing in such a signal shows where the errors are, as after a click.
func TestWrongBytesInACleanSignalAreCorrectedAndCounted(t *testing.T) {
	const rate, wrongBytes = 48_000, 9
	frames := someFrames(1, 1)
	for _, s := range []modem.Settings{{Mode: modem.AFSK300}, bell202, {Mode: modem.G3RUH9600}, g3ruh4800} {
		for _, framing := range []modem.Framing{modem.IL2P, modem.IL2PCRC} {
			sender := must(NewTransmitter(framed(s, framing), rate)).(*transmitter)
			audio, levels := sender.Begin(nil, 0), sender.encoder.Frame(nil, frames[0])
			for i := range 8 * wrongBytes {
				levels[8*(10+i/8*10)+i%8] ^= 1 // one in the header, and eight in the block
			}
			heard := receive(s, rate, noisy(sender.End(sender.send(audio, levels), 0), rate, 30))
			wantFrames(t, heard, frames, 1)
			if wantFraming(t, heard, framing); len(heard) == 1 && heard[0].Corrected != wrongBytes {
				t.Errorf("%s, %s: corrected %d bytes, want %d", s.Mode, framing, heard[0].Corrected, wrongBytes)
			}
		}
	}
}

func TestCodedFramesAreTheSameHoweverTheInputIsCut(t *testing.T) {
	const rate = 12_000
	audio := noisy(slices.Concat(apart(framed(bell202, modem.FX25), rate, 12, someFrames(1, 2)), apart(framed(bell202, modem.IL2PCRC), rate, 12, someFrames(2, 2))), rate, 2)
	whole, receiver := receive(bell202, rate, audio), must(NewReceiver(bell202, rate))
	var heard modem.Transcript
	for block := range slices.Chunk(audio, 37) {
		receiver.Receive(block, &heard)
	}
	if receiver.Flush(&heard); len(whole) != 4 || !reflect.DeepEqual(heard.Frames, whole) {
		t.Errorf("in small blocks\n%+v, but whole\n%+v", heard.Frames, whole)
	}
}

func TestCodedFramesComeOnceFromIQ(t *testing.T) {
	frames := someFrames(1, 3)
	for mode, cnrs := range map[modem.Mode][]float64{modem.AFSK1200: {-2.5, 4, 20}, modem.G3RUH9600: {5, 20}} {
		for _, framing := range []modem.Framing{modem.FX25, modem.IL2PCRC} {
			t.Run(fmt.Sprint(mode, "/", framing), func(t *testing.T) {
				t.Parallel()
				s := modem.Settings{Mode: mode, Framing: framing}
				for _, cnr := range cnrs {
					heard := receiveIQ(s, iqRate, weakened(keyed(s, channel.FMSender{}, iqRate, 24, frames), iqRate, cnr))
					wantFrames(t, heard, frames, len(frames))
					wantFraming(t, heard, framing)
				}
			})
		}
	}
}

func TestTheLongestCodedFramesComeFromASenderWhoseRateIsOut(t *testing.T) {
	const rate = 12_000
	for framing, length := range map[modem.Framing]int{modem.FX25: 215, modem.IL2PCRC: 1023} {
		for _, c := range []struct{ baud, snr float64 }{{1170, 25}, {1230, 25}, {1190, 3}} {
			frames, sender := [][]byte{longFrame(length), longFrame(length)}, modem.Settings{Mode: modem.AFSK1200, Baud: c.baud, Framing: framing}
			heard := receive(bell202, rate, noisy(transmit(sender, rate, 24, frames...), rate, c.snr))
			wantFrames(t, heard, frames, len(frames))
			wantFraming(t, heard, framing)
		}
	}
}

func TestAFalseLengthCostsNoLaterFrameAndDelaysNone(t *testing.T) {
	const rate, latest = 12_000, 0.5 // seconds after it ended
	frames := someFrames(1, 2)
	for cut, length := range map[modem.Framing]int{modem.FX25: 215, modem.IL2PCRC: 1023} {
		start := transmit(framed(bell202, cut), rate, 12, longFrame(length))[:rate*3/10]
		for _, later := range []modem.Framing{modem.AX25, modem.FX25, modem.IL2P} {
			for _, snr := range []float64{4.5, 25} {
				t.Run(fmt.Sprint(cut, "/", later, "/", snr), func(t *testing.T) {
					audio := noisy(slices.Concat(start, transmit(framed(bell202, later), rate, 12, frames...), channel.Silence(latest, rate)), rate, snr)
					var heard modem.Transcript
					must(NewReceiver(bell202, rate)).Receive(audio, &heard)
					wantFrames(t, heard.Frames, frames, len(frames))
				})
			}
		}
	}
}

func TestInputThatEndsInAnFX25BlockStillGivesItsFrame(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		const sentBytes = 12 + 8 + 150 // of flags, the tag, and a block of 255
		frames := [][]byte{longFrame(120)}
		audio := transmit(framed(s, modem.FX25), rate, 12, frames...)[:int(8*sentBytes/s.Baud*float64(rate))]
		heard := receive(s, rate, audio)
		wantFrames(t, heard, frames, 1)
		wantFraming(t, heard, modem.FX25)
	})
}

func TestACodedFrameDescribesItsSender(t *testing.T) {
	const rate, leadBytes = 12_000, 40
	for framing, frameBytes := range map[modem.Framing]float64{modem.FX25: 8 + 128 + 16, modem.IL2P: 3 + 15 + 60 + 16, modem.IL2PCRC: 3 + 15 + 60 + 16 + 4} {
		frames, quiet := someFrames(1, 2), channel.Silence(0.5, rate)
		heard := receive(bell202, rate, slices.Concat(quiet, transmit(framed(bell202, framing), rate, leadBytes, frames...), quiet))
		wantFrames(t, heard, frames, len(frames))
		for i, frame := range heard {
			if got := frame.Seconds * 1200 / 8; math.Abs(got-frameBytes) > 0.5 || math.Abs(frame.MarkHz-1200) > 10 || frame.Level < -1 || frame.SNR < 20 {
				t.Errorf("%s: %.1f bytes, mark %.0f Hz, level %.1f dB, SNR %.1f dB", framing, got, frame.MarkHz, frame.Level, frame.SNR)
			}
			if got, want := frame.LeadSeconds*1200/8, float64(leadBytes*(1-i)); got > want || got < want-10 {
				t.Errorf("%s: frame %d has a lead of %.1f bytes, want %g", framing, i, got, want)
			}
		}
	}
}

func TestNoFrameTakesLongerThanItsAirtime(t *testing.T) {
	const rate = 12_000
	if got := Airtime(modem.Settings{}, 100); got != 0 {
		t.Errorf("without a mode, a frame takes %v", got)
	}
	for _, framing := range append(codedFramings, modem.AX25) {
		s := framed(bell202, framing)
		for length := 0; length < 1100; length += 1 + length/16 {
			frame := longFrame(length)
			took, most := float64(len(must(NewTransmitter(s, rate)).Frame(nil, frame))-2)/rate, Airtime(s, len(frame)).Seconds()
			if took > most || took < most/4 {
				t.Errorf("%s: %d bytes took %.3f s, of %.3f s at most", framing, len(frame), took, most)
			}
		}
	}
}

func TestSelectiveFadingAt300Bd(t *testing.T) {
	const rate = 5000
	frames := someFrames(1, 20)
	for framing, least := range map[modem.Framing]int{modem.AX25: 14, modem.IL2PCRC: 16} {
		s := modem.Settings{Mode: modem.AFSK300, Framing: framing}
		faded := channel.Poor.Fade(channel.Seeded(1), apart(s, rate, 12, frames), rate)
		wantFrames(t, receive(s, rate, noisy(faded, rate, 15)), frames, least)
	}
}

// Ten hours take about five minutes:
//
//	MARKSPACE_TEST_NOISE_HOURS=10 go test ./modem/packet -run HoursOfNoise -timeout 1h
func TestHoursOfNoiseGiveNoFrame(t *testing.T) {
	hours, err := strconv.ParseFloat(os.Getenv("MARKSPACE_TEST_NOISE_HOURS"), 64)
	if err != nil {
		t.Skip("needs a number of hours in MARKSPACE_TEST_NOISE_HOURS")
	}
	listen := func(t *testing.T, s modem.Settings, rate int) {
		t.Parallel()
		receiver, random := must(NewReceiver(s, rate)), channel.Seeded(1)
		var heard modem.Transcript
		for range int(hours * 60) {
			receiver.Receive(channel.Noise(random, 60, rate), &heard)
		}
		receiver.Flush(&heard)
		wantFrames(t, heard.Frames, nil, 0)
	}
	eachReceiver(t, listen)
	eachBPSK(t, func(t *testing.T, s modem.Settings) { listen(t, s, bpskRate) })
}
