package psk31

import (
	"slices"
	"testing"
	"unicode/utf8"

	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

func TestVaricodeIsTheFirstWellFormedCodes(t *testing.T) {
	var want []uint16
	for code := uint16(1); len(want) < len(varicode); code++ {
		if wellFormed(code) {
			want = append(want, code)
		}
	}
	if got := slices.Sorted(slices.Values(varicode[:])); !slices.Equal(got, want) {
		t.Errorf("the codes are %b, want %b", got, want)
	}
	for b, published := range map[byte]uint16{'a': 0b1011, 'Z': 0b1010101101, 128: 0b1110111101, 255: 0b101101011011} {
		if varicode[b] != published {
			t.Errorf("byte %d has code %b, want %b", b, varicode[b], published)
		}
	}
}

func TestDeframerSkipsIdleAndOverlongCodes(t *testing.T) {
	var d deframer
	var got []byte
	for _, bit := range "00000" + "101100" + "000" + "1111111111111111111111101100" + "1100" {
		if b, complete := d.push(bit == '1'); complete {
			got = append(got, b)
		}
	}
	if string(got) != "ae" {
		t.Errorf("got %q, want ae", got)
	}
}

func printed(bytes []byte) *modem.Transcript {
	var p printer
	var heard modem.Transcript
	for _, b := range bytes {
		p.print(modem.Char{Code: b}, &heard)
	}
	p.flush(&heard)
	return &heard
}

func TestBytesPrintAsUTF8OrLatin1(t *testing.T) {
	for bytes, want := range map[string]string{
		"Grüße € 📡": "Grüße € 📡", "Gr\xfc\xdfe": "Grüße", "caf\xe9": "café", "\xe9\xa9!": "é©!", "\x9b": "\ufffd",
	} {
		modemtest.ExpectText(t, printed([]byte(bytes)), want)
	}
}

func FuzzPrinter(f *testing.F) {
	f.Add([]byte("Grüße \xf0\x9f\x93"))
	f.Add([]byte("\xed\xa0\x80\x80\x80\x80"))
	f.Fuzz(func(t *testing.T, bytes []byte) {
		kept := func(char modem.Char, b byte) bool { return char.Code == b && utf8.ValidString(char.Text) }
		if chars := printed(bytes).Chars; !slices.EqualFunc(chars, bytes, kept) {
			t.Errorf("%q printed as %+v", bytes, chars)
		}
	})
}
