package vcd

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"markspace/internal/base/textfile"
)

// These bound the memory that a file which is not a VCD can take.
const (
	longestWord = 1 << 16 // bytes
	mostWords   = 64      // kept of a section
)

// words splits a file at white space, and knows the line for messages.
type words struct {
	text  *textfile.Reader
	word  []byte
	ended int  // lines that have ended so far
	line  int  // of the last word, from 1
	last  bool // the file ended within that word, so it may be cut short
}

func newWords(file io.Reader) *words { return &words{text: textfile.NewReader(file)} }

func (w *words) next() (string, error) {
	for w.word = w.word[:0]; len(w.word) < longestWord; {
		char, err := w.text.Next()
		if w.last = errors.Is(err, io.EOF); w.last && len(w.word) > 0 {
			return string(w.word), nil
		} else if err != nil {
			return "", err
		}
		if char == '\n' {
			w.ended++
		}
		if !unicode.IsSpace(char) {
			w.word, w.line = utf8.AppendRune(w.word, char), w.ended+1
		} else if len(w.word) > 0 {
			return string(w.word), nil
		}
	}
	return "", w.errorf("this is not the text of a VCD file")
}

// section reads up to the next $end, and returns the first words before it.
func (w *words) section() (section []string, err error) {
	for {
		word, err := w.next()
		if err != nil || strings.EqualFold(word, "$end") {
			return section, err
		}
		if len(section) < mostWords {
			section = append(section, word)
		}
	}
}

func (w *words) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", w.line, fmt.Sprintf(format, args...))
}
