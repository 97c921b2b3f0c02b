package ax25

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
)

var (
	sample = []byte("\x82\xA0\xA4\xA6\x40\x40\xE0\x9C\x60\x86\x82\x98\x98\x61\x03\xF0>hi")
	zero   = Address{Call: "N0CALL"}
	one    = Address{Call: "N1CALL", SSID: 15}
)

func TestSampleFrame(t *testing.T) {
	for _, line := range []string{"N0CALL>APRS:>hi", "n0call-0 > aprs:<0x3E>hi"} {
		if got, err := ParseMonitor(line); err != nil || !bytes.Equal(got, sample) {
			t.Errorf("%q gives % X, %v", line, got, err)
		}
	}
	want := "N0CALL>APRS <UI> PID F0, 19 bytes\n00000000  82 a0 a4 a6 40 40 e0 9c  60 86 82 98 98 61 03 f0  |....@@..`....a..|\n"
	if got := Dump(sample); !strings.HasPrefix(got, want) {
		t.Errorf("dump is\n%s", got)
	}
}

func TestMonitor(t *testing.T) {
	text := func(info string) []byte { return NewUI(zero, one, nil, []byte(info)).Bytes() }
	path := []Hop{{Address{"A", 0}, true}, {Address{"B", 1}, true}, {Address{"WIDE2", 1}, false}}
	for want, data := range map[string][]byte{
		"N0CALL>N1CALL-15,A,B-1*,WIDE2-1:":       Frame{From: zero, To: one, Via: path, Kind: UI}.Bytes(),
		"N0CALL>N1CALL-15:<0x1b>[2J<0x0d><0x7f>": text("\x1b[2J\r\x7f"),
		"N0CALL>N1CALL-15:21°<0xb0><0xc2><0x9b>": text("21°\xb0\u009b"),
		"N0CALL>N1CALL-15:<0xe2><0x80><0xae>":    text("\u202e"),
		"N0CALL>N1CALL-15:<b><0x3c>0x41>":        text("<b><0x41>"),
		"N0CALL>N1CALL-15:<I S2 R5>x":            Frame{From: zero, To: one, NS: 2, NR: 5, Info: []byte("x")}.Bytes(),
		"N0CALL>N1CALL-15:<RR R3 F>":             Frame{From: zero, To: one, Kind: RR, NR: 3, Poll: true, Response: true}.Bytes(),
		"N0CALL>N1CALL-15:<SABM P>":              Frame{From: zero, To: one, Kind: SABM, Poll: true}.Bytes(),
		"SAT 1>a<0x3a>b:":                        NewUI(Address{Call: "SAT 1"}, Address{Call: "a:b"}, nil, nil).Bytes(),
		"?>?:plain telemetry<0x00>":              []byte("plain telemetry\x00"),
		"?>?:":                                   nil,
	} {
		if got := Monitor(data); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestParseMonitorNamesTheFault(t *testing.T) {
	for line, want := range map[string]string{
		"hello":                            "SRC>DST,PATH:text",
		"N0CALL:a>b":                       "SRC>DST,PATH:text",
		"TOOLONG>APRS:x":                   `"TOOLONG" is not a call sign`,
		"A>B,,C:x":                         `"" is not a call sign`,
		"A-16>B:x":                         "0 to 15",
		"A>B,1,2,3,4,5,6,7,8,9:x":          "the limit is 8",
		"A>B:" + strings.Repeat("x", 2033): "the limit is 2048",
	} {
		if _, err := ParseMonitor(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", line, err, want)
		}
	}
}

func TestEveryControlByteSurvives(t *testing.T) {
	for control := range 256 {
		data := bytes.Clone(sample)
		data[14] = byte(control)
		if frame, err := Parse(data); err != nil || !bytes.Equal(frame.Bytes(), data) {
			t.Errorf("control %02X gives %+v, %v", control, frame, err)
		}
	}
}

func TestRepeat(t *testing.T) {
	data, _ := ParseMonitor("N0CALL>APRS,A*,RELAY:x")
	if got := Monitor(Repeat(data, 1)); got != "N0CALL>APRS,A,RELAY*:x" {
		t.Errorf("repeated as %s", got)
	}
}

func TestPlausible(t *testing.T) {
	for _, data := range [][]byte{sample, Frame{From: zero, To: one, Kind: RR}.Bytes()} {
		if !Plausible(data) {
			t.Errorf("%s is refused", Monitor(data))
		}
	}
	for _, data := range [][]byte{
		sample[:15],
		NewUI(Address{Call: "SAT 1"}, one, nil, nil).Bytes(),
		NewUI(Address{Call: "AB\x00"}, one, nil, nil).Bytes(),
		NewUI(zero, one, []Address{{Call: "wide"}}, nil).Bytes(),
		Frame{From: zero, To: one, Kind: RR, NR: 1, Info: []byte("x")}.Bytes(),
		Frame{From: zero, To: one, Kind: RR, Info: []byte("xy")}.Bytes(),
		Frame{From: zero, To: one, Kind: 0x07}.Bytes(),
	} {
		if Plausible(data) {
			t.Errorf("%s is accepted", Monitor(data))
		}
	}
	random, noise := rand.NewChaCha8([32]byte{}), make([]byte, 40)
	for range 100_000 {
		if _, _ = random.Read(noise); Plausible(noise) {
			t.Fatalf("noise % X is accepted", noise)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add(sample[:14])
	f.Add([]byte("\x1b[2J"))
	f.Fuzz(func(t *testing.T, data []byte) {
		line := Monitor(data)
		if !utf8.ValidString(line) || strings.ContainsFunc(line, unicode.IsControl) {
			t.Errorf("unsafe line %q", line)
		}
		frame, err := Parse(data)
		if err != nil {
			return
		}
		again, _ := Parse(frame.Bytes())
		if diff := cmp.Diff(frame, again); diff != "" {
			t.Error(diff)
		}
	})
}

func FuzzParseMonitor(f *testing.F) {
	f.Add("N0CALL>APRS,A*,WIDE2-1:<0x1b>°")
	f.Add("A>B:<0x3c>0x41>")
	f.Fuzz(func(t *testing.T, line string) {
		data, err := ParseMonitor(line)
		if err != nil {
			return
		}
		if again, err := ParseMonitor(Monitor(data)); err != nil || !bytes.Equal(again, data) || !Plausible(data) {
			t.Errorf("% X comes back as % X, %v", data, again, err)
		}
	})
}
