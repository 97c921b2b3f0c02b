package printer

import (
	"strings"
	"testing"

	"markspace/modem"
)

func TestAnotherStationStartsANewLine(t *testing.T) {
	var printer Printer
	var shown []byte
	for _, char := range []modem.Char{{Text: "A", MarkHz: 650}, {Text: "B", MarkHz: 690}, {Text: "c"}, {Text: "D", MarkHz: 1660}} {
		shown = printer.Char(shown, char)
	}
	if string(shown) != "ABc\nD" {
		t.Errorf("shown as %q", shown)
	}
}

func TestPrinter(t *testing.T) {
	for heard, want := range map[string]string{
		"A\r\nB\r\r\nC\nD\rE\n\rF": "A\nB\nC\nD\nE\nF",
		"A\r\n\r\nB\n\nC":          "A\n\nB\n\nC",
		"\x1b[2J\u009b\u202e\b\a":  "<0x1b>[2J",
		"\x00£\t1\x7f":             "£\t1",
	} {
		for _, printer := range []Printer{{}, {CRLF: true}} {
			var got []byte
			for _, letter := range heard {
				got = printer.Char(got, modem.Char{Text: string(letter)})
			}
			if want := strings.ReplaceAll(want, "\n", string(printer.newLine(nil))); string(got) != want {
				t.Errorf("%q: got %q, want %q", heard, got, want)
			}
		}
	}

	var printer Printer
	got := printer.Char(nil, modem.Char{Text: "A", ParityError: true})
	got = printer.Char(got, modem.Char{Text: "\x1b", ParityError: true})
	got = printer.Char(got, modem.Char{Text: "\a", Mode: modem.RTTY})
	got = printer.EndLine(printer.Frame(got, modem.Frame{Data: []byte("\x82\xA0\xA4\xA6\x40\x40\xE0\x9C\x60\x86\x82\x98\x98\x61\x03\xF0>hi")}))
	if want := "<A?><?>\a\nN0CALL>APRS:>hi\n"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
