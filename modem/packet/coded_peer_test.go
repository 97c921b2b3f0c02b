package packet

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
	"markspace/internal/testkit/recordings"
	"markspace/modem"
)

// dropOut silences a few bits among the addresses of an FX.25 frame.
func dropOut(audio []float32, rate int, frame modem.Frame) {
	const firstBit, bits = 8 * 20, 10
	start := frame.Time - frame.Seconds + firstBit/frame.Baud
	clear(audio[int(start*float64(rate)):][:int(bits/frame.Baud*float64(rate))])
}

func TestDireWolfMendsOurFX25(t *testing.T) {
	const rate = 48_000
	for _, mode := range allModes {
		t.Run(string(mode), func(t *testing.T) {
			s, frames := modem.Settings{Mode: mode, Framing: modem.FX25}.WithDefaults(), someFrames(1, 2)
			audio := transmit(s, rate, 12, frames...)
			for _, frame := range receive(s, rate, audio) {
				dropOut(audio, rate, frame)
			}
			printed := peer.Run(t, "", "atest", "-B", fmt.Sprint(s.Baud), "-d", "x", writeWAV(t, audio, rate))
			for _, frame := range frames {
				if text := string(frame[headerBytes:]); !strings.Contains(printed, text) || !strings.Contains(printed, "fixed") {
					t.Errorf("atest did not mend and print %q:\n%s", text, printed)
				}
			}
		})
	}
}

func TestWeMendDireWolfsFX25InEveryBlockSize(t *testing.T) {
	var lines []string
	for _, length := range []int{5, 35, 95, 160} {
		lines = append(lines, "N0CALL>APZ001:"+string(longFrame(length)[headerBytes:]))
	}
	for _, c := range []struct {
		mode   modem.Mode
		parity string
	}{{modem.AFSK300, "16"}, {modem.AFSK1200, "16"}, {modem.AFSK1200, "32"}, {modem.AFSK1200, "64"}, {modem.G3RUH9600, "32"}} {
		t.Run(fmt.Sprint(c.mode, "/", c.parity), func(t *testing.T) {
			s, path := modem.Settings{Mode: c.mode, NoRepair: true}.WithDefaults(), filepath.Join(t.TempDir(), "sent.wav")
			peer.Run(t, strings.Join(lines, "\n"), "gen_packets", "-B", fmt.Sprint(s.Baud), "-X", c.parity, "-r", "48000", "-o", path, "-")
			audio, rate := readRecording(t, path)
			for _, frame := range receive(s, rate, audio) {
				dropOut(audio, rate, frame)
			}
			heard := receive(s, rate, audio)
			wantFraming(t, heard, modem.FX25)
			if !slices.EqualFunc(heard, lines, func(frame modem.Frame, line string) bool {
				return frame.Corrected > 0 && strings.HasSuffix(line, strings.TrimSuffix(string(frame.Data[headerBytes:]), "\n"))
			}) {
				t.Errorf("got %+v, want %q, all corrected", heard, lines)
			}
		})
	}
}

// symbolsOf are the bits of some audio as the slicer decides them, with no code to help it.
func symbolsOf(s modem.Settings, rate int, audio []float32) (symbols []byte) {
	receiver := must(NewReceiver(s, rate))
	receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
		if decided {
			symbols = append(symbols, map[bool]byte{false: '0', true: '1'}[level > 0])
		}
	})
	receiver.Receive(audio, new(modem.Transcript))
	return symbols
}

func TestOurIL2PIsANinoTNCsSymbolForSymbol(t *testing.T) {
	audio, rate := readRecording(t, recordings.Path(t, "bench_il2p_afsk1200.wav"))
	theirs, heard := symbolsOf(bell202, rate, audio), receive(bell202, rate, audio)
	if len(heard) != 6 {
		t.Fatalf("copied %d frames of 6", len(heard))
	}
	for _, frame := range heard {
		const leadBytes, settlingBits = 20, 100
		ours := symbolsOf(bell202, rate, transmit(framed(bell202, frame.Framing), rate, leadBytes, frame.Data))
		ours = ours[settlingBits:][:8*leadBytes-settlingBits+int(frame.Seconds*frame.Baud)]
		if !bytes.Contains(theirs, ours) {
			t.Errorf("%q is not sent as the recording has it: %s", frame.Data, ours)
		}
	}
}
