// Package standin chooses what to send for a character that a mode lacks. The
// transmitters and the warning about it both ask here, so they agree.
package standin

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// lookAlikes may name a character that is lacking in turn.
var lookAlikes = map[rune]string{
	'Ø': "0", '∅': "0", '⌀': "0", // the slashed zero of call signs
	'_': "-", '~': "-", '=': "-", '−': "-", '\\': "/", '|': "/", '⁄': "/", '÷': "/", '*': "X", '×': "x", '·': ".", '•': "-",
	'[': "(", '{': "(", '<': "(", ']': ")", '}': ")", '>': ")", ';': ",", '!': ".", '¡': "!", '¿': "?",
	'"': "'", '`': "'", '´': "'", '‘': "'", '’': "'", '‚': "'", '′': "'", 'ʼ': "'", '‹': "'", '›': "'",
	'“': `"`, '”': `"`, '„': `"`, '«': `"`, '»': `"`,
	// Letters whose mark Unicode does not count as an accent.
	'ß': "ss", 'Æ': "AE", 'æ': "ae", 'Œ': "OE", 'œ': "oe", 'ø': "o", 'Ł': "L", 'ł': "l",
	'Đ': "D", 'đ': "d", 'Ð': "D", 'ð': "d", 'Þ': "TH", 'þ': "th", 'ı': "i",
}

// teleprinterWords are how operators spell out the signs that Baudot lacks.
var teleprinterWords = map[rune]string{
	'@': "(AT)", '&': "AND", '+': "PLUS", '%': "0/0", '#': "NR", '$': "USD", '€': "EUR", '£': "GBP", '°': "DEG",
}

// For returns char if the alphabet has it, and else the nearest text that it
// has: a question mark if nothing is near, and nothing for what is invisible.
func For(char rune, has func(rune) bool) string { return reduce(char, has, nil) }

// InBaudot is For with the teleprinter's words for signs.
func InBaudot(char rune, has func(rune) bool) string { return reduce(char, has, teleprinterWords) }

func reduce(char rune, has func(rune) bool, words map[rune]string) string {
	if char == '?' || has(char) {
		return string(char)
	}
	nearest, found := words[char]
	if !found {
		nearest = simpler(char)
	}
	var text strings.Builder
	for _, part := range nearest {
		text.WriteString(reduce(part, has, words))
	}
	return text.String()
}

// simpler takes one step towards plain letters.
func simpler(char rune) string {
	if alike, found := lookAlikes[char]; found {
		return alike
	}
	// Decomposing parts a letter from its accent, which is then dropped.
	switch parts := norm.NFKD.String(string(char)); {
	case parts != string(char):
		return parts
	case char != ' ' && (char == '\t' || unicode.Is(unicode.Z, char)):
		return " "
	case char != '-' && unicode.Is(unicode.Pd, char):
		return "-"
	case unicode.In(char, unicode.Mn, unicode.Cc, unicode.Cf):
		return ""
	}
	return "?"
}
