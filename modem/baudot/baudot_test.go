package baudot

import (
	"strings"
	"testing"
	"unicode"

	"markspace/modem"
)

// keys returns the codes of the keys pressed, with < for FIGS and > for LTRS.
// A digit stands for its key, and sends no shift.
func keys(pressed string) (codes []byte) {
	for _, key := range pressed {
		code, found := letters.find(key)
		switch {
		case key == '<':
			code = Figures
		case key == '>':
			code = Letters
		case !found:
			code, _ = figuresOf[modem.US].find(key)
		}
		codes = append(codes, code)
	}
	return codes
}

func decode(s modem.Settings, codes []byte, lookAhead int) string {
	decoder := NewDecoder(s)
	var text strings.Builder
	for i, code := range codes {
		text.WriteString(decoder.Decode(code, codes[i+1:min(len(codes), i+1+lookAhead)]...))
	}
	return text.String()
}

func encode(alphabet modem.Alphabet, text string) (codes []byte, exact bool) {
	encoder, exact := NewEncoder(alphabet), true
	for _, char := range text {
		var same bool
		codes, same = encoder.Append(codes, char)
		exact = exact && same
	}
	return codes, exact
}

func TestEachAlphabetHasItsOwnFigures(t *testing.T) {
	for alphabet, want := range map[modem.Alphabet]string{
		modem.US:      "1234567890-?:().,/" + "$!&#'\a;\"",
		modem.ITA2:    "1234567890-?:().,/" + "\x05!&#\a'=+",
		modem.Elektor: "1234567890-?:().,/" + "$>*<\a'=+",
	} {
		if got := decode(modem.Settings{Alphabet: alphabet}, keys("<QWERTYUIOPABCKLMNX"+"DFGHJSVZ"), 0); got != want {
			t.Errorf("%s: got %q, want %q", alphabet, got, want)
		}
	}
}

func TestDecoderOptions(t *testing.T) {
	for _, c := range []struct {
		settings   modem.Settings
		sent, want string
	}{
		{modem.Settings{Unshift: modem.UnshiftOn}, "<12 34", "12 ER"},
		{modem.Settings{Unshift: modem.UnshiftOff}, "<599 TU", "599 57"},
		{modem.Settings{MaxFigures: 3}, "<12345<678", "123RT678"},
		{modem.Settings{}, "A\rB\r\nC", "A\rB\r\nC"},
		{modem.Settings{AutoLineFeed: true}, "A\rB\r\nC\r\r\nD\r\n\r\nE\n", "A\r\nB\r\nC\r\n\rD\r\n\r\nE\n"},
	} {
		if got := decode(c.settings, keys(c.sent), 0); got != c.want {
			t.Errorf("%+v: %q printed %q, want %q", c.settings, c.sent, got, c.want)
		}
	}
}

func TestEncoderReplacesWhatTheAlphabetLacks(t *testing.T) {
	for _, c := range []struct {
		alphabet   modem.Alphabet
		sent, want string
		exact      bool
	}{
		{modem.US, "cq 1\n2\r\n$#;\"'", "CQ 1\r\n2\r\n$#;\"'", true},
		{modem.ITA2, "'=+", "'=+", true},
		{modem.ITA2, "a;\"b\"", "A,'B'", false},
		{modem.US, "Straße\tÅland ø é…", "STRASSE ALAND O E...", false},
		{modem.US, "\ufeff\x1b[½]\x00語", "(1/2)?", false},
	} {
		codes, exact := encode(c.alphabet, c.sent)
		if got := decode(modem.Settings{Alphabet: c.alphabet}, codes, 0); got != c.want || exact != c.exact {
			t.Errorf("%s: %q printed %q, exact %t; want %q, %t", c.alphabet, c.sent, got, exact, c.want, c.exact)
		}
	}
}

func TestDecodingAllocatesNothing(t *testing.T) {
	decoder, codes := NewDecoder(modem.Settings{AutoLineFeed: true}), keys("<599 TU <12 34\r\n")
	if allocations := testing.AllocsPerRun(10, func() {
		for i, code := range codes {
			decoder.Decode(code, codes[i+1:]...)
		}
	}); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

// Whatever is encoded must print the same under every rule for unshifting.
func FuzzRoundTrip(f *testing.F) {
	f.Add("599 TU 12 34\n5 A")
	f.Add("ǆ ㎏ \xff 1 ?")
	f.Fuzz(func(t *testing.T, text string) {
		codes, exact := encode(modem.US, text)
		want := decode(modem.Settings{Unshift: modem.UnshiftOff}, codes, 0)
		if exact && !strings.Contains(text, "\n") && want != strings.Map(unicode.ToUpper, text) {
			t.Errorf("%q printed %q", text, want)
		}
		for _, unshift := range []modem.Unshift{modem.UnshiftOn, modem.UnshiftAuto} {
			if got := decode(modem.Settings{Unshift: unshift}, codes, 2); got != want {
				t.Errorf("unshift %s: %q printed %q, want %q", unshift, text, got, want)
			}
		}
	})
}
