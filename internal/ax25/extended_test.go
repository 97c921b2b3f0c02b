package ax25

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// unmarked is a command with these bytes after its addresses, as Dire Wolf sends it.
func unmarked(rest string) []byte { return append(bytes.Clone(sample[:2*addressBytes]), rest...) }

func TestMonitorInfersTheModulus(t *testing.T) {
	for rest, want := range map[string]string{
		"\xC8\x0B\xF0hi":       "<I S100 R5 P>hi",
		"\x02\x08\xF0hi\r":     "<I S1 R4>hi<0x0d>",
		"\x00\x00\x08\x81\xCC": "<I S0 R0><0x81><0xcc>",
		"\x01\xFF":             "<RR R127 P>",
		"\x05\x10":             "<RNR R8>",
		"\x0D\xFC\x00\x05\x09": "<SREJ R126,0,2,3,4>",

		"\xA4\xF0\xF0\x9F\x98\x80": "<I S2 R5>😀",
		"\xA4\xF0\xF0hi":           "<I S2 R5><0xf0>hi",
		"\xA4\x08\x08hi":           "<I S2 R5><0x08>hi",
		"\xA4\x08\xF0\xCCE":        "<I S2 R5><0xf0><0xcc>E",
		"\xA4\xBBhi":               "<I S2 R5>hi",
		"\xA1x":                    "<RR R5>x",
		"\x0D":                     "<SREJ R0>",
	} {
		if got := Monitor(unmarked(rest)); got != "N0CALL>APRS:"+want {
			t.Errorf("% X shows as %s, want %s", rest, got, want)
		}
	}
}

func TestNoFrameOfVersion20LooksExtended(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for _, pid := range assignedPIDs {
		for first := range 256 {
			info := make([]byte, 20)
			_, _ = random.Read(info)
			info[0] = byte(first)
			if frame, _ := Parse(Frame{From: zero, To: one, PID: pid, Info: info}.Bytes()); frame.Extended {
				t.Errorf("PID %02X and data % X are taken for modulo 128", pid, info)
			}
		}
	}
}

func TestOurExtendedFramesAreAlwaysInferred(t *testing.T) {
	for number := range uint8(2*ExtendedModulus - 1) {
		base := Frame{From: zero, To: one, Extended: true, NR: number / 2, Poll: number%2 == 1}
		data, ready, reject := base, base, base
		data.NS, data.PID, data.Info = 127-number/2, NoLayer3, []byte{number}
		ready.Kind, ready.Info = RR, []byte{}
		reject.Kind, reject.Info, reject.MoreNR = SREJ, []byte{}, []uint8{(base.NR + 1) % 128, (base.NR + 62) % 128}
		for _, want := range []Frame{data, ready, reject} {
			if got, _ := Parse(want.Bytes()); !cmp.Equal(got, want) || !Plausible(want.Bytes()) {
				t.Errorf("%s comes back as %s, or is not plausible", want.Summary(), got.Summary())
			}
		}
	}
}

// Noise must first pass for two call signs. What follows may then pass hardly
// more often than the frames of version 2.0 let it, which is about half the time.
func TestExtendedFramesAdmitLittleNoise(t *testing.T) {
	const trials = 100_000
	random, extended := rand.NewChaCha8([32]byte{}), 0
	for trial := range trials {
		rest := make([]byte, 2+trial%8)
		_, _ = random.Read(rest)
		data := unmarked(string(rest))
		if frame, _ := Parse(data); frame.Kind.IsSupervisory() && Plausible(data) {
			extended++
		}
	}
	if extended == 0 || extended > trials/300 {
		t.Errorf("%d of %d short tails pass as supervisory frames", extended, trials)
	}
}

// That of section 4.3.3.7, with its misprint corrected.
var exampleXID, _ = hex.DecodeString(strings.ReplaceAll("82800017 02022100 030386A802 06020400 080102 09021000 0A0103", " ", ""))

func TestParameters(t *testing.T) {
	want := Parameters{OptionREJ | OptionSREJ | OptionModulo128, 128, 2, 4096 * time.Millisecond, 3}
	if got, err := ParseParameters(exampleXID); got != want || err != nil || !bytes.Equal(want.Bytes(), exampleXID) {
		t.Errorf("the example gives %+v, %v, and we write % X", got, err, want.Bytes())
	}
	for length := 1; length < len(exampleXID); length++ {
		if _, err := ParseParameters(exampleXID[:length]); err == nil {
			t.Errorf("its first %d bytes pass", length)
		}
	}
	const odd = "\x82\x80\x00\x11" + "\x41\x02zz" + "\x06\x00" + "\x08\x09\x01\x00\x00\x00\x00\x00\x00\x00\x00"
	if got, err := ParseParameters([]byte(odd)); got != (Parameters{Window: 255}) || err != nil {
		t.Errorf("an unknown, an empty and a huge parameter give %+v, %v", got, err)
	}
}

func TestSegments(t *testing.T) {
	want := [][]byte{[]byte("\x82\xCCab"), []byte("\x01cde"), []byte("\x00f")}
	if got := Segment(0xCC, []byte("abcdef"), 4); !cmp.Equal(got, want) {
		t.Errorf("the segments are %q", got)
	}
	tooLong := [][]byte{[]byte("\x81\xCC"), make([]byte, MaxSegmentedBytes+2)}
	for name, segments := range map[string][][]byte{
		"no first": want[1:2], "one left out": {want[0], want[2]}, "two firsts": {want[0], want[0]},
		"empty": {{}}, "no protocol": {{0x80}}, "too long": tooLong,
	} {
		if _, err := reassemble(segments); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func reassemble(segments [][]byte) (whole []byte, err error) {
	var r Reassembler
	for _, segment := range segments {
		_, data, err := r.Add(segment)
		if err != nil {
			return nil, err
		}
		whole = append(whole, data...)
	}
	return whole, nil
}

func FuzzExtendedControl(f *testing.F) {
	f.Add("\xC8\x0B\xF0hi")
	f.Add("\x0D\xFC\x00\x05\x09")
	f.Fuzz(func(t *testing.T, rest string) {
		frame, err := ParseModulo(unmarked(rest), ExtendedModulus)
		if err != nil || !frame.Extended {
			return
		}
		if frame.NS >= ExtendedModulus || len(frame.MoreNR) >= ExtendedModulus {
			t.Errorf("%+v is out of range", frame)
		}
		if again, _ := ParseModulo(frame.Bytes(), ExtendedModulus); !cmp.Equal(again, frame) {
			t.Errorf("%+v comes back as %+v", frame, again)
		}
	})
}

func FuzzParameters(f *testing.F) {
	f.Add(exampleXID)
	f.Fuzz(func(t *testing.T, info []byte) {
		parsed, _ := ParseParameters(info)
		if again, err := ParseParameters(parsed.Bytes()); again != parsed || err != nil {
			t.Errorf("%+v comes back as %+v, %v", parsed, again, err)
		}
	})
}

func FuzzSegments(f *testing.F) {
	f.Add([]byte("\x82\xCCab,\x01cde,\x00f"), uint8(2))
	f.Add(make([]byte, 300), uint8(0))
	f.Fuzz(func(t *testing.T, data []byte, room uint8) {
		if whole, _ := reassemble(bytes.Split(data, []byte(","))); len(whole) > len(data) {
			t.Errorf("%d bytes of segments make %d", len(data), len(whole))
		}
		size := MinSegmentBytes + int(room)
		segments := Segment(0xCC, data, size)
		if whole, err := reassemble(segments); err != nil || !bytes.Equal(whole, data) {
			t.Errorf("the packet comes back as %q, %v", whole, err)
		}
		if slices.ContainsFunc(segments, func(segment []byte) bool { return len(segment) > size }) {
			t.Errorf("a segment has more than %d bytes", size)
		}
	})
}
