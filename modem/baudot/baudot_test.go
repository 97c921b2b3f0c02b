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

func TestUnshiftOnSpaceIsLearnt(t *testing.T) {
	amateur := modem.Settings{Mode: modem.RTTY}
	weather := modem.Settings{Mode: modem.RTTY, Baud: 50, MarkHz: 1275, SpaceHz: 1725}
	for _, c := range []struct {
		settings  modem.Settings
		lookAhead int
		sent      string
	}{
		{weather, 0, "<12 34 56"},
		{weather, 0, "AAXX <21121 57012 11/70 /2304 -12 10034\r\r\n57 59 >NNNN"},
		{weather, 3, "<599 TU DE N<0>CALL"},
		{amateur, 0, "<12 34 56 78 90"},
		{amateur, 0, "<599 TU"},
		{amateur, 0, "UR <599 <599 PETER <73 DE N<0>CALL"},
		{amateur, 0, "<4583 >KHZ <7646 57 59"},
		{amateur, 3, "<10384 57012 41598 70000"},
		{amateur, 3, "<599 W<1>XYZ <599 EA<4>XYZ"},
		{amateur, 3, "<100 WATTS <20 YEARS"},
	} {
		want := strings.NewReplacer("<", "", ">", "").Replace(c.sent)
		if got := decode(c.settings, keys(c.sent), c.lookAhead); got != want {
			t.Errorf("at %g Bd, %q printed %q", c.settings.Baud, c.sent, got)
		}
	}
}

func TestResetForgetsTheSender(t *testing.T) {
	decoder := NewDecoder(modem.Settings{})
	for _, code := range keys("<12345 67890 12345") {
		decoder.Decode(code)
	}
	decoder.Reset()
	var got string
	for _, code := range keys("UR <599 TU") {
		got += decoder.Decode(code)
	}
	if got != "UR 599 TU" {
		t.Errorf("got %q", got)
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
