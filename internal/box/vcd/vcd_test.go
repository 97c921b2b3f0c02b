package vcd

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"markspace/internal/testkit/peer"
	"markspace/uart8250"
)

const ms = time.Millisecond

// pulse is what every readable file below holds.
var pulse = []Span{{true, 10 * ms}, {false, 30 * ms}, {true, 50 * ms}}

const (
	plainHeader = "$timescale 1 ms $end\n$var wire 1 ! rx $end\n$enddefinitions $end\n"
	plain       = plainHeader + "#0\n1!\n#10\n0!\n#30\n1!\n#50\n"

	simulator = `$date
	today
$end
$comment $var wire 1 ? decoy $end
$timescale
	100ps
$end
$scope module top $end
$var real 1 % volts $end
$var event 1 & trigger $end
$var reg 4 # bus [3:0] $end
$scope module uart $end
$var wire 1 $ Channel 0 $end
$var wire 1 $$ idle $end
$upscope $end
$upscope $end
$enddefinitions $end
$dumpvars x$ bxxxx # r0.5 % 0$$ $end
#0 b1 $ b100 #
#100000000 0$ b11 # 1& 1$$
$comment #7 1$ $end
#200000000 z$ bx #
#300000000 1 $ B0110 #
#500000000`
)

// read returns a file's spans, with neighbours of one level joined.
func read(file, name string) (spans []Span, err error) {
	reader, err := NewReader(strings.NewReader(file), name)
	for err == nil {
		var span Span
		if span, err = reader.Next(); err != nil || span.Until == 0 {
			continue
		}
		if len(spans) > 0 && spans[len(spans)-1].High == span.High {
			spans = spans[:len(spans)-1]
		}
		spans = append(spans, span)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return spans, err
}

func TestReadsEveryForm(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	for form, test := range map[string]struct{ file, name string }{
		"plain":          {plain, ""},
		"CR LF and BOM":  {"\uFEFF" + strings.ReplaceAll(plain, "\n", "\r\n"), ""},
		"CR":             {strings.ReplaceAll(plain, "\n", "\r"), ""},
		"UTF-16":         {utf16, "RX"},
		"upper case":     {strings.ToUpper(plain), ""},
		"text in front":  {"META samplerate: 1000\n" + plain, ""},
		"from a trigger": {plainHeader + "#-10 1! #0 0! #20 1! #40", ""},
		"starting late":  {plainHeader + "#1000 1! #1010 0! #1030 1! #1050", ""},
		"no first time":  {plainHeader + "$dumpvars 1! $end #10 0! #30 1! #50", ""},
		"first wire":     {simulator, ""},
		"by name":        {simulator, "channel 0"},
		"by path":        {simulator, "top.uart.Channel 0"},
		"bit of a bus":   {simulator, "bus[2]"},
	} {
		if got, err := read(test.file, test.name); err != nil || !slices.Equal(got, pulse) || !Recognize([]byte(test.file)) {
			t.Errorf("%s: %v, %v, recognized %t", form, got, err, Recognize([]byte(test.file)))
		}
	}
}

func TestHugeScopesAreNotCopiedIntoEverySignal(t *testing.T) {
	const depth = 100
	file := "$timescale 1 ms $end $scope module top $end " + strings.Repeat("$scope module "+strings.Repeat("x", 600)+" $end ", depth) +
		"$var wire 1 a deep $end " + strings.Repeat("$upscope $end ", depth) + "$var wire 1 ! rx $end $enddefinitions $end"
	declared, err := readHeader(newWords(strings.NewReader(file)))
	if err != nil {
		t.Fatal(err)
	}
	if deep, rx := declared.signals[0], declared.signals[1]; len(deep.path) > longestScope+len(deep.name) || rx.path != "top.rx" {
		t.Errorf("the paths have %d bytes, and %.40q", len(deep.path), rx.path)
	}
}

func TestOtherFilesAreNotRecognized(t *testing.T) {
	for _, start := range []string{"", "RIFF\x24\x00\x00\x00WAVE\n$date x", "$GPGGA,123519", "it costs $var dollars"} {
		if Recognize([]byte(start)) {
			t.Errorf("%q was taken for a VCD", start)
		}
	}
}

func TestBadFilesSayWhatIsWrong(t *testing.T) {
	for _, test := range []struct{ file, name, want string }{
		{plain[:30], "", "ends within its VCD header"},
		{plain[21:], "", "no $timescale"},
		{strings.Replace(plain, "ms", "weeks", 1), "", `line 1: the timescale "1weeks"`},
		{strings.Replace(plain, "wire 1", "wire 8", 1), "", `name one bit of "rx[7:0]"`},
		{simulator, "tx", `the file has "bus[3:0]", "Channel 0", "idle"`},
		{simulator, "bus[4]", "no one-bit signal"},
		{plain + "#20\n", "", "line 11: time runs backwards"},
		{plain + "\n\n#1e30\n", "", "line 13: \"#1e30\" is not a possible time"},
		{plainHeader + "#NaN\n", "", "not a possible time"},
		{plain + "oops\n", "", `"oops" is neither`},
		{plain + "#6", "", "cut off"},
		{plain + "0", "", "cut off"},
	} {
		if _, err := read(test.file, test.name); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q", err, test.want)
		}
	}
}

func record(t *testing.T, spans []Span) string {
	var file bytes.Buffer
	writer := NewWriter(&file, "CTS", time.Unix(0, 0))
	for _, span := range spans {
		if err := writer.Write(span); err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestSigrokReadsOursAndWeReadItsCopy(t *testing.T) {
	transmitter, _ := uart8250.NewTransmitter(uart8250.Format{Baud: 50, Bits: 5, StopBits: 1.5}, 1000)
	var polls []Span
	for i, level := range transmitter.Send(transmitter.Send(transmitter.Hold(nil, uart8250.Mark, 3), 0x0A), 0x15) {
		polls = append(polls, Span{level > 0, time.Duration(i+1) * ms})
	}
	ours, path := record(t, polls), filepath.Join(t.TempDir(), "box.vcd")
	if err := os.WriteFile(path, []byte(ours), 0o600); err != nil {
		t.Fatal(err)
	}

	codes := peer.Run(t, "", "sigrok-cli", "-i", path, "-I", "vcd", "-P", "uart:rx=CTS:baudrate=50:data_bits=5", "-A", "uart=rx-data")
	if want := "uart-1: 0A\nuart-1: 15\n"; codes != want {
		t.Errorf("sigrok read %q, want %q", codes, want)
	}
	theirs := peer.Run(t, "", "sigrok-cli", "-i", path, "-I", "vcd", "-O", "vcd")
	want, _ := read(ours, "")
	if got, err := read(theirs, "CTS"); err != nil || len(got) != 13 || !slices.Equal(got, want) || !Recognize([]byte(theirs)) {
		t.Errorf("got %v, %v, want %v from\n%s", got, err, want, theirs)
	}
}

func TestWriterReportsAFailedWrite(t *testing.T) {
	closed, file := io.Pipe()
	_ = closed.Close()
	if err := NewWriter(file, "CTS", time.Now()).Write(Span{true, flushEvery}); err == nil {
		t.Error("no error")
	}
}

func FuzzReader(f *testing.F) {
	f.Add(plain, "")
	f.Add(simulator, "bus[2]")
	f.Fuzz(func(t *testing.T, file, name string) {
		var last time.Duration
		spans, _ := read(file, name)
		for _, span := range spans {
			if span.Until < last || span.Until > longest {
				t.Fatalf("%v follows %v", span.Until, last)
			}
			last = span.Until
		}
	})
}
