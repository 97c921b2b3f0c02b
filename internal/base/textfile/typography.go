package textfile

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

// token finds what TOML takes as it stands, so that it is passed over, and
// between those what a web page or a word processor makes of quotes and spaces.
var token = regexp.MustCompile(strings.Join([]string{
	`"""(?s:\\.|[^\\])*?"{3,5}`, `'''(?s:.)*?'{3,5}`, `"(?:\\.|[^"\\\n])*"`, `'[^'\n]*'`, `#.*`,
	`[“”„][^“”"\n]*[“”"]`, `[‘’][^‘’'\n]*[‘’']`, `[\p{Zs}\x{200b}]`,
}, "|"))

// withoutTypography mends settings that were pasted from such a page. None of
// what it changes is valid TOML.
func withoutTypography(settings string) string {
	return token.ReplaceAllStringFunc(settings, func(found string) string {
		first, firstBytes := utf8.DecodeRuneInString(found)
		_, lastBytes := utf8.DecodeLastRuneInString(found)
		switch first {
		case '"', '\'', '#':
			return found
		case '“', '”', '„':
			return `"` + found[firstBytes:len(found)-lastBytes] + `"`
		case '‘', '’':
			return `'` + found[firstBytes:len(found)-lastBytes] + `'`
		}
		return " "
	})
}
