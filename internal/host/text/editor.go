package text

import (
	"fmt"
	"strings"

	"markspace/modem"
)

// maxLine has room for the longest frame with every byte written as <0x1b>.
const maxLine = modem.MaxFrameBytes * len("<0x1b>")

var errLongLine = fmt.Errorf("it is too long for the limit of %d bytes a frame; split the text", modem.MaxFrameBytes)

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
