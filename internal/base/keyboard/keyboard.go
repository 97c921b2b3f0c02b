// Package keyboard reads what people and their programs type.
package keyboard

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const byteOrderMark = '\uFEFF'

// A Decoder makes characters of bytes, however they are cut. It reads UTF-8,
// and what is not as Windows-1252, which includes Latin-1, since older
// terminals and programs send that.
type Decoder struct{ pending []byte }

// Decode returns the characters that input completes.
func (d *Decoder) Decode(input []byte) string {
	d.pending = append(d.pending, input...)
	return d.takeWhile(utf8.FullRune)
}

// Flush gives up waiting for the rest of a character.
func (d *Decoder) Flush() string {
	return d.takeWhile(func(rest []byte) bool { return len(rest) > 0 })
}

func (d *Decoder) takeWhile(ready func(rest []byte) bool) string {
	var keys strings.Builder
	rest := d.pending
	for ready(rest) {
		key, size := utf8.DecodeRune(rest)
		if size == 1 {
			key = charmap.Windows1252.DecodeByte(rest[0])
		}
		if key != byteOrderMark {
			keys.WriteRune(key)
		}
		rest = rest[size:]
	}
	d.pending = append(d.pending[:0], rest...)
	return keys.String()
}
