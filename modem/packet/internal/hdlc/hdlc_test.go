package hdlc

import (
	"bytes"
	"slices"
	"testing"

	"markspace/modem"
)

// carry sends bits over a line and returns each event and each good frame.
func carry(bits []byte, scrambled bool, polarity byte) (events []Event, frames [][]byte) {
	line := Line{Scrambled: scrambled}
	var deframer Deframer
	deframer.Reset(Format{Scrambled: scrambled})
	for _, bit := range bits {
		event := deframer.Push(line.Encode(bit) ^ polarity)
		if event > BareFlag {
			events = append(events, event)
		}
		if event == GoodFrame {
			frames = append(frames, bytes.Clone(deframer.Frame()))
		}
	}
	return events, frames
}

var (
	flag = AppendFlag(nil)
	lead = bytes.Repeat(flag, 4)
)

func TestCheckSequenceIsThatOfX25(t *testing.T) {
	if got := CheckSequence([]byte("123456789")); got != 0x906E {
		t.Errorf("got %#04x, want the catalogued 0x906e", got)
	}
}

func TestWhatLiesBetweenFlags(t *testing.T) {
	frameOf := func(length int) []byte { return AppendFrame(nil, make([]byte, length)) }
	spoilt := frameOf(20)
	spoilt[3] = 1
	for name, c := range map[string]struct {
		bits []byte
		want []Event
	}{
		"the shortest frame": {frameOf(shortestAX25Bytes), []Event{GoodFrame}},
		"one too short":      {frameOf(shortestAX25Bytes - 1), nil},
		"the longest frame":  {frameOf(modem.MaxFrameBytes), []Event{GoodFrame}},
		"one too long":       {frameOf(modem.MaxFrameBytes + 1), []Event{Malformed}},
		"a wrong bit":        {spoilt, []Event{BadCheck}},
		"a bit too many":     {append(frameOf(20), 0), []Event{Malformed}},
		"an abort":           {append(frameOf(20), 1, 1, 1, 1, 1, 1, 1, 0), []Event{Malformed}},
	} {
		if got, _ := carry(slices.Concat(lead, c.bits, flag), false, 0); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// Any frame comes through after any junk, in either code and polarity.
func FuzzDeframer(f *testing.F) {
	f.Add([]byte{}, []byte("fifteen bytes.."), false, byte(0))
	f.Add([]byte{0, 1, 1, 1, 1, 1, 1, 0, 1}, bytes.Repeat([]byte{0xFF, Flag}, 20), true, byte(1))
	f.Fuzz(func(t *testing.T, junk, frame []byte, scrambled bool, polarity byte) {
		bits := make([]byte, len(junk))
		for i := range junk {
			bits[i] = junk[i] & 1
		}
		_, frames := carry(slices.Concat(bits, lead, AppendFrame(nil, frame), flag), scrambled, polarity&1)
		fits := len(frame) >= shortestAX25Bytes && len(frame) <= modem.MaxFrameBytes
		if fits && (len(frames) == 0 || !bytes.Equal(frames[len(frames)-1], frame)) {
			t.Errorf("sent %x, got %x", frame, frames)
		}
	})
}
