package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// printable writes each byte that is not visible text as <0x1b>, but for tabs
// and the controls that are to be kept. A message may quote a stranger.
func printable(text string, kept ...rune) string {
	var safe strings.Builder
	for len(text) > 0 {
		char, size := utf8.DecodeRuneInString(text)
		invalid := char == utf8.RuneError && size == 1
		if !invalid && (unicode.IsGraphic(char) || char == '\t' || slices.Contains(kept, char)) {
			safe.WriteString(text[:size])
		} else {
			size = 1
			fmt.Fprintf(&safe, "<0x%02x>", text[0])
		}
		text = text[size:]
	}
	return safe.String()
}
