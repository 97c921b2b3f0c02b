package standin

import (
	"strings"
	"testing"
	"unicode"
)

func TestTextComesDownToASCII(t *testing.T) {
	for typed, want := range map[string]string{
		"DE NØCALL":                   "DE N0CALL",
		"a\u00a0b\u202fc\u200bd":      "a b cd",
		"“it’s” «so»":                 `"it's" "so"`,
		"1–2—3‑4…":                    "1-2-3-4...",
		"Søren Łódź Straße e\u0301 語": "Soren Lodz Strasse e ?",
	} {
		var got strings.Builder
		for _, char := range typed {
			got.WriteString(For(char, func(char rune) bool { return char <= unicode.MaxASCII }))
		}
		if got.String() != want {
			t.Errorf("%q became %q, want %q", typed, &got, want)
		}
	}
}

// A loop among the look-alikes would overflow the stack.
func TestEveryCharacterComesToAnEnd(t *testing.T) {
	for char := range rune(0x3000) {
		if got := InBaudot(char, func(rune) bool { return false }); strings.Trim(got, "?") != "" {
			t.Errorf("%q became %q in an empty alphabet", char, got)
		}
	}
}
