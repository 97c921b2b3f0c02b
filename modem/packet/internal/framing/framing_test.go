package framing

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"markspace/internal/ax25"
	"markspace/modem"
	"markspace/modem/packet/internal/trellis"
)

var allFramings = []modem.Framing{modem.AX25, modem.FX25, modem.IL2P, modem.IL2PCRC}

func frameOf(t testing.TB, path string, infoBytes int) []byte {
	frame, err := ax25.ParseMonitor("N0CALL-7>APZ001" + path + ":")
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(uint64(infoBytes), 1))
	for range infoBytes {
		frame = append(frame, byte(random.Uint32()))
	}
	return frame
}

// encode makes one transmission, and enough after it to bring the last frame out.
func encode(framing modem.Framing, format Format, frames ...[]byte) (levels []byte) {
	e := NewEncoder(framing, format)
	for range 6 {
		levels = e.Fill(levels)
	}
	for _, frame := range frames {
		levels = e.Frame(levels, frame)
	}
	return append(e.Fill(levels), make([]byte, FlushBits)...)
}

func deframe(format Format, levels []byte) (frames []Frame) {
	d := NewDeframer(format)
	for _, level := range levels {
		d.Push(level)
		for _, frame := range d.Frames() {
			frame.Data = bytes.Clone(frame.Data)
			frames = append(frames, frame)
		}
	}
	return frames
}

func decode(format Format, sequence trellis.Sequence) (frames []Frame) {
	d := Decoder{Format: format}
	for sync := range d.Syncs(sequence.Levels) {
		if reading := d.Decode(sequence, sync); reading.Found {
			reading.Data = bytes.Clone(reading.Data)
			frames = append(frames, reading.Frame)
		}
	}
	return frames
}

func wantFrames(t *testing.T, got []Frame, framing modem.Framing, want ...[]byte) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(f Frame, data []byte) bool {
		return bytes.Equal(f.Data, data) && f.Framing == framing && !f.Repaired
	}) {
		t.Fatalf("got %d frames, want %d of %s: %v", len(got), len(want), framing, got)
	}
}

func eachFormat(t *testing.T, framings []modem.Framing, test func(*testing.T, modem.Framing, Format)) {
	for _, framing := range framings {
		for _, format := range []Format{{}, {Scrambled: true}} {
			t.Run(fmt.Sprint(framing, "/scrambled=", format.Scrambled), func(t *testing.T) { test(t, framing, format) })
		}
	}
}

func TestEveryLengthComesOnceEitherWayUp(t *testing.T) {
	eachFormat(t, allFramings, func(t *testing.T, framing modem.Framing, format Format) {
		var frames [][]byte
		for length := range 190 {
			frames = append(frames, frameOf(t, []string{"", ",WIDE2-2"}[length%2], length))
		}
		levels := encode(framing, format, frames...)
		wantFrames(t, deframe(format, levels), framing, frames...)
		for i := range levels {
			levels[i] ^= 1
		}
		wantFrames(t, deframe(format, levels), framing, frames...)
	})
}

func TestAFrameTooLongForItsCodeGoesPlain(t *testing.T) {
	eachFormat(t, allFramings[1:], func(t *testing.T, framing modem.Framing, format Format) {
		longest := map[modem.Framing]int{modem.FX25: 210, modem.IL2P: 1023, modem.IL2PCRC: 1023}[framing]
		fits, long := frameOf(t, "", longest), frameOf(t, "", max(longest+1, 230))
		got := deframe(format, encode(framing, format, fits, long, fits))
		if len(got) != 3 {
			t.Fatalf("got %d frames, want 3", len(got))
		}
		wantFrames(t, got[1:2], modem.AX25, long)
		wantFrames(t, []Frame{got[0], got[2]}, framing, fits, fits)
	})
}

func TestDoubtsMendMoreThanTheCodeAlone(t *testing.T) {
	eachFormat(t, allFramings[1:], func(t *testing.T, framing modem.Framing, format Format) {
		frame := frameOf(t, "", 100)
		sequence := trellis.Sequence{Levels: encode(framing, format, frame), Stage: trellis.Final}
		errors := 20
		wantCorrected := errors
		if framing == modem.FX25 && format.Scrambled {
			wantCorrected *= 3 // the descrambler repeats each error twice
		}
		for i := range errors {
			event := trellis.ErrorEvent{Last: 251 + 40*i, Flips: 0b11, Metric: 1}
			event.Flip(sequence.Levels)
			sequence.ErrorEvents = append(sequence.ErrorEvents, event, trellis.ErrorEvent{Last: event.Last + 16, Flips: 1, Metric: 5})
		}
		wantFrames(t, deframe(format, sequence.Levels), framing)
		got := decode(format, sequence)
		if wantFrames(t, got, framing, frame); got[0].Corrected != wantCorrected {
			t.Errorf("corrected %d bytes, want %d", got[0].Corrected, wantCorrected)
		}
	})
}

func TestAFrameThatIsCutShortCostsNoLaterOne(t *testing.T) {
	for _, first := range allFramings[1:] {
		eachFormat(t, allFramings, func(t *testing.T, framing modem.Framing, format Format) {
			frame := frameOf(t, "", 5)
			levels := slices.Concat(encode(first, format, frameOf(t, "", 200))[:300], encode(framing, format, frame, frame))
			wantFrames(t, deframe(format, append(levels, make([]byte, maxCodedBits)...)), framing, frame, frame)
		})
	}
}

func TestAnFX25BlockBeyondMendingStillGivesItsFrame(t *testing.T) {
	frame := frameOf(t, "", 40)
	levels := encode(modem.FX25, Format{}, frame)
	clear(levels[len(levels)-FlushBits-8*20:])
	wantFrames(t, deframe(Format{}, levels), modem.FX25, frame)
}

// With a few doubts, such patterns lie near headers that would pass for those of empty frames.
func TestFlagsAndTonesAfterASyncWordAreNoFrame(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	start := encode(modem.IL2P, Format{}, frameOf(t, "", 0))[:6*FillBits+syncBits]
	for pattern := range 4096 {
		sequence := trellis.Sequence{Levels: bytes.Clone(start), Stage: trellis.Final}
		for k := range 2 * HeaderBits {
			if sequence.Levels = append(sequence.Levels, byte(pattern>>(k%8)&1)); random.IntN(30) == 0 {
				sequence.ErrorEvents = append(sequence.ErrorEvents, trellis.ErrorEvent{Last: len(start) + k, Flips: 1, Metric: 3})
			}
		}
		wantFrames(t, decode(Format{}, sequence), modem.IL2P)
	}
}

// FuzzLevels spoils a transmission in any way, with any error events.
func FuzzLevels(f *testing.F) {
	for i := range 2 * len(allFramings) {
		f.Add(uint8(i), []byte{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}, []byte{150, 3, 10, 30, 0x81, 0})
	}
	f.Fuzz(func(t *testing.T, kind uint8, errors, events []byte) {
		framing, format := allFramings[int(kind)/2%len(allFramings)], Format{Scrambled: kind%2 == 1}
		sequence := trellis.Sequence{Levels: encode(framing, format, frameOf(t, "", 9)), Stage: trellis.Final}
		for k := range min(8*len(errors), len(sequence.Levels)) {
			sequence.Levels[k] ^= errors[k/8] >> (k % 8) & 1
		}
		for last := 31; len(events) >= 3 && last+int(events[0]) < len(sequence.Levels); events = events[3:] {
			last += int(events[0])
			sequence.ErrorEvents = append(sequence.ErrorEvents,
				trellis.ErrorEvent{Last: last, Flips: uint32(events[1])<<(events[2]%25) | 1, Metric: float32(events[2]) / 32})
		}
		for _, found := range decode(format, sequence) {
			if found.First < 0 || found.First >= found.Closed || found.Closed > found.End || found.End > len(sequence.Levels) {
				t.Fatalf("%+v is not among %d levels", found, len(sequence.Levels))
			}
		}
		later := frameOf(t, ",LATER", 3)
		got := deframe(format, append(sequence.Levels, encode(framing, format, later)...))
		if !slices.ContainsFunc(got, func(found Frame) bool { return bytes.Equal(found.Data, later) }) {
			t.Fatalf("a later frame was lost: %v", got)
		}
	})
}
