package host

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"markspace/modem"
)

const (
	byteOrderMark = '\uFEFF'

	// maxLine has room for the longest frame with every byte written as <0x1b>.
	maxLine = modem.MaxFrameBytes * len("<0x1b>")
)

var errLongLine = fmt.Errorf("it is too long for the limit of %d bytes a frame; split the text", modem.MaxFrameBytes)

// A Keyboard makes characters of bytes, however they are cut. It reads UTF-8,
// and what is not as Windows-1252, which includes Latin-1, since older
// terminals and programs send that.
type Keyboard struct{ pending []byte }

// Decode returns the characters that input completes.
func (k *Keyboard) Decode(input []byte) string {
	k.pending = append(k.pending, input...)
	return k.takeWhile(utf8.FullRune)
}

// flush gives up waiting for the rest of a character.
func (k *Keyboard) flush() string {
	return k.takeWhile(func(rest []byte) bool { return len(rest) > 0 })
}

func (k *Keyboard) takeWhile(ready func(rest []byte) bool) string {
	var keys strings.Builder
	rest := k.pending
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
	k.pending = append(k.pending[:0], rest...)
	return keys.String()
}

// A lineEditor gathers keys into lines, and lets Backspace correct them.
type lineEditor struct {
	line    []rune
	tooLong bool
}

// press returns the line that a key ends, if it ends one that is not blank.
func (e *lineEditor) press(key rune) (line string, err error) {
	switch {
	case key == '\r' || key == '\n':
		if e.tooLong {
			err = errLongLine
		} else {
			line = strings.TrimLeft(string(e.line), " \t")
		}
		e.line, e.tooLong = e.line[:0], false
	case key == '\b' || key == '\x7f':
		e.line = e.line[:max(0, len(e.line)-1)]
	case len(e.line) == maxLine:
		e.tooLong = true
	default:
		e.line = append(e.line, key)
	}
	return line, err
}
