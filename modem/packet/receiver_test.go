package packet

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/packet/internal/framing"
)

func TestSettingsThatCannotWorkAreRefused(t *testing.T) {
	for want, s := range map[string]modem.Settings{
		"not a packet mode": {Mode: modem.RTTY},
		"22050 Hz or more":  {Mode: modem.G3RUH9600},
		"too high":          {Mode: modem.AFSK300, MarkHz: 5000},
	} {
		_, receiverErr := NewReceiver(s, 8000)
		_, transmitterErr := NewTransmitter(s, 8000)
		for _, err := range []error{receiverErr, transmitterErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%+v: got %v, want %q", s, err, want)
			}
		}
	}
}

func TestAnySampleRate(t *testing.T) {
	for mode, rates := range map[modem.Mode][]int{
		modem.AFSK300:   {4000, 5512, 11_025, 44_100, 192_000},
		modem.AFSK1200:  {4800, 5512, 6000, 8000, 11_025, 22_050, 44_100, 384_000},
		modem.G3RUH9600: {22_050, 24_000, 32_000, 38_400, 44_100, 96_000, 384_000},
	} {
		for _, rate := range rates {
			t.Run(fmt.Sprint(mode, "/", rate), func(t *testing.T) {
				s, sent := modem.Settings{Mode: mode}, someFrames(1, 2)
				wantFrames(t, receive(s, rate, noisy(apart(s, rate, 8, sent), rate, 20)), sent, len(sent))
			})
		}
	}
}

func TestAnyTonesAndRate(t *testing.T) {
	for _, s := range []modem.Settings{
		{Mode: modem.AFSK300, MarkHz: 2110, SpaceHz: 2310},
		{Mode: modem.AFSK300, MarkHz: 1270, SpaceHz: 1070},
		{Mode: modem.AFSK300, MarkHz: 500, SpaceHz: 670, Baud: 270},
		{Mode: modem.AFSK300, MarkHz: 1000, SpaceHz: 2600},
		{Mode: modem.AFSK1200, MarkHz: 1200, SpaceHz: 1800},
		{Mode: modem.AFSK1200, MarkHz: 1200, SpaceHz: 2400, Baud: 1320},
		{Mode: modem.AFSK1200, MarkHz: 1300, SpaceHz: 2100, Reverse: true},
	} {
		t.Run(fmt.Sprint(s.Mode, "/", s.MarkHz, "/", s.SpaceHz), func(t *testing.T) {
			const rate = 11_025
			sent := someFrames(2, 2)
			wantFrames(t, receive(s, rate, noisy(apart(s, rate, 8, sent), rate, 8)), sent, len(sent))
		})
	}
}

// One transmission holds the shortest frame, a repeat of it, one that is not
// AX.25, one that is all stuffing, and the longest. Each shares its flags.
func TestFramesOfEveryKindBackToBack(t *testing.T) {
	shortest := someFrames(3, 1)[0][:headerBytes-1]
	shortest[len(shortest)-1] = 0x01 // receive ready
	sent := [][]byte{
		shortest, shortest, []byte("telemetry without addresses"), bytes.Repeat([]byte{0xFF}, 40),
		bytes.Repeat([]byte{0xFF}, modem.MaxFrameBytes), shortest,
	}
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		wantFrames(t, receive(s, rate, noisy(transmit(s, rate, 16, sent...), rate, 30)), sent, len(sent))
	})
}

func TestShortFramesComeOnlyWhenAskedFor(t *testing.T) {
	six, twelve := []byte("\x01\x80beep"), []byte("\x00\xfftelemetry\xc0")
	sent := [][]byte{six, six, twelve, {0x42}, someFrames(3, 1)[0], six}
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		for _, audio := range [][]float32{apart(s, rate, 8, sent), noisy(transmit(s, rate, 16, sent...), rate, 25)} {
			for _, s.MinFrameBytes = range []int{0, 1, 6, 7} {
				want := slices.DeleteFunc(slices.Clone(sent), func(frame []byte) bool { return len(frame) < cmp.Or(s.MinFrameBytes, 15) })
				wantFrames(t, receive(s, rate, audio), want, len(want))
			}
		}
	})
}

func TestFlushLosesNothing(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		sent := someFrames(4, 1)
		audio := transmit(s, rate, 16, sent...)
		cutBits := float64(leastTailFlags * framing.FillBits)
		if s.Mode == modem.G3RUH9600 {
			cutBits -= pulseBits / 2
		}
		audio = audio[:len(audio)-int(cutBits*float64(rate)/s.Baud)]
		heard := receive(s, rate, audio)
		wantFrames(t, heard, sent, 1)
		if end := float64(len(audio)) / float64(rate); len(heard) == 1 && math.Abs(heard[0].Time-end) > 2/s.Baud {
			t.Errorf("the frame is timed at %.4f s, but ended at %.4f s", heard[0].Time, end)
		}
	})
}

// weakSNR is where the slicer fails and some frames need repair.
var weakSNR = map[modem.Mode]float64{modem.AFSK300: -3.5, modem.AFSK1200: 3, modem.G3RUH9600: 13}

func TestBlockSizeChangesNothing(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		snr := weakSNR[s.Mode]
		if s.Design == modem.Filter {
			snr += 12
		}
		audio := noisy(apart(s, rate, 12, someFrames(5, 5)), rate, snr)
		want := receive(s, rate, audio)
		if len(want) == 0 {
			t.Fatal("nothing was copied")
		}
		for _, size := range []int{1, 97, 5000} {
			receiver := must(NewReceiver(s, rate))
			var heard modem.Transcript
			for block := range slices.Chunk(audio, size) {
				receiver.Receive(block, &heard)
			}
			if receiver.Flush(&heard); !reflect.DeepEqual(heard.Frames, want) {
				t.Errorf("in blocks of %d:\n got %+v\nwant %+v", size, heard.Frames, want)
			}
		}
	})
}

func TestBadSamplesLeaveNoReceiverDeaf(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		sent := someFrames(6, 1)
		for _, bad := range []float32{float32(math.NaN()), float32(math.Inf(1)), math.MaxFloat32, 9e5, -1, 1e-40} {
			// The bad samples cut into one transmission, and the next is faint.
			spoilt := transmit(s, rate, 16, someFrames(7, 1)...)
			for i := len(spoilt) / 3; i < len(spoilt)/2; i++ {
				spoilt[i] = bad
			}
			audio := slices.Concat(spoilt, channel.Normalize(apart(s, rate, 16, sent), 0.001))
			heard := receive(s, rate, audio)
			wantFrames(t, heard, sent, 1)
			for _, frame := range heard {
				if sum := frame.Level + frame.Tilt + frame.SNR; math.IsNaN(sum) || math.IsInf(sum, 0) {
					t.Errorf("after %g: %+v", bad, frame)
				}
			}
		}
	})
}

func TestFramesComeWithin150Milliseconds(t *testing.T) {
	const rate, limit = 12_000, 0.150
	s, sent := modem.Settings{Mode: modem.AFSK1200}, someFrames(8, 12)
	for name, audio := range map[string][]float32{
		"apart": apart(s, rate, 12, sent), "back to back": append(transmit(s, rate, 12, sent...), channel.Silence(1, rate)...),
	} {
		for _, snr := range []float64{20, 4.5} {
			receiver := must(NewReceiver(s, rate))
			var heard modem.Transcript
			played := 0
			for block := range slices.Chunk(noisy(audio, rate, snr), rate/1000) {
				before := len(heard.Frames)
				receiver.Receive(block, &heard)
				played += len(block)
				for _, frame := range heard.Frames[before:] {
					if late := float64(played)/rate - frame.Time; late < 0 || late > limit {
						t.Errorf("%s at %g dB: a frame came %.0f ms after its flag", name, snr, 1000*late)
					}
				}
			}
			wantFrames(t, heard.Frames, sent, len(sent))
		}
	}
}

func TestFramesCarryTheirMeasures(t *testing.T) {
	const amplitude, wantLevel, wantSNR = 0.1, -20, 14
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		audio := apart(s, rate, 16, someFrames(9, 1))
		power := channel.TonePower
		if s.Mode == modem.G3RUH9600 {
			audio, power = scaled(audio, pulsePeak), 0.85 // ±1 in the middle of each bit
		}
		audio = scaled(channel.AddNoise(channel.Seeded(1), audio, rate, power, wantSNR+4), amplitude)
		heard := receive(s, rate, audio)
		if len(heard) != 1 {
			t.Fatalf("copied %d frames", len(heard))
		}
		f := heard[0]
		if math.Abs(f.Level-wantLevel) > 1.5 || math.Abs(f.Tilt) > 1.5 || math.Abs(f.SNR-wantSNR-4) > 3 || f.Mode != s.Mode || f.Repaired {
			t.Errorf("got %+v", f)
		}
	})
}

func scaled(audio []float32, gain float32) []float32 {
	return channel.Mix(make([]float32, len(audio)), audio, 20*math.Log10(float64(gain)))
}

func TestTraceShowsEachBit(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		audio := scaled(transmit(s, rate, 16, someFrames(10, 2)...), 0.05)
		receiver := must(NewReceiver(s, rate))
		var points float64
		var heights moments
		traceRate := receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
			if points++; decided {
				heights.add(math.Abs(float64(level)))
			}
		})
		receiver.Receive(audio, &modem.Transcript{})
		seconds := float64(len(audio)) / float64(rate)
		if math.Abs(points/traceRate/seconds-1) > 0.01 || math.Abs(heights.count/s.Baud/seconds-1) > 0.01 {
			t.Errorf("%g points at %g Hz and %g bits in %g s", points, traceRate, heights.count, seconds)
		}
		if mean := heights.mean(); mean < 0.5 || mean > 1.3 {
			t.Errorf("the level at the decisions averages %.2f, want about 1", mean)
		}
	})
}
