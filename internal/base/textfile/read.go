// Package textfile reads text as people really save it, and writes files so
// that a crash or a full disk leaves the old one whole.
package textfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// MaxBytes is the largest settings file that Read takes.
const MaxBytes = 1 << 20

// A Reader gives the characters of text in UTF-8, UTF-16, UTF-32 or the
// Western code page of Windows, with or without a byte-order mark. Every line
// end comes as one line feed.
type Reader struct {
	source      *bufio.Reader
	started     bool
	afterReturn bool
}

// NewReader makes a Reader. It does not read yet.
func NewReader(source io.Reader) *Reader { return &Reader{source: bufio.NewReader(source)} }

// Next returns the next character, or io.EOF.
func (r *Reader) Next() (rune, error) {
	if !r.started {
		r.started, r.source = true, widened(r.source)
	}
	for {
		char, size, err := r.source.ReadRune()
		if char == utf8.RuneError && size == 1 {
			_ = r.source.UnreadRune() // cannot fail straight after ReadRune
			single, _ := r.source.ReadByte()
			char = charmap.Windows1252.DecodeByte(single)
		}
		secondOfPair := r.afterReturn && char == '\n'
		if r.afterReturn = char == '\r'; r.afterReturn {
			return '\n', nil
		}
		const byteOrderMark, dosEndOfFile = '\ufeff', '\x1a'
		if !secondOfPair && char != byteOrderMark && char != dosEndOfFile {
			return char, err
		}
	}
}

// ErrLongLine is what Line returns in place of a line that it has skipped.
var ErrLongLine = errors.New("the line is too long")

// Line returns the next line without its end, or io.EOF. It skips one of more
// than most bytes.
func (r *Reader) Line(most int) (string, error) {
	var line strings.Builder
	for {
		char, err := r.Next()
		ended := char == '\n' || errors.Is(err, io.EOF) && line.Len() > 0
		switch {
		case ended && line.Len() > most:
			return "", ErrLongLine
		case ended:
			return line.String(), nil
		case err != nil:
			return "", err
		case line.Len() <= most:
			line.WriteRune(char)
		}
	}
}

// widened decodes UTF-16 and UTF-32, which show by their mark or by the zero
// bytes that go with plain letters.
func widened(source *bufio.Reader) *bufio.Reader {
	peeked, _ := source.Peek(4) // a short or failed read shows again at the next one
	start := string(peeked)
	var decoder transform.Transformer
	switch zeros := len(start) == 4; {
	case start == "\xff\xfe\x00\x00":
		decoder = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder()
	case start == "\x00\x00\xfe\xff":
		decoder = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM).NewDecoder()
	case strings.HasPrefix(start, "\xff\xfe"), zeros && start[0] != 0 && start[1]|start[3] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case strings.HasPrefix(start, "\xfe\xff"), zeros && start[1] != 0 && start[0]|start[2] == 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	default:
		return source
	}
	return bufio.NewReader(transform.NewReader(source, decoder))
}

// Read returns a settings file as UTF-8 with line feeds, plain spaces and plain quotes.
func Read(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()

	limited := &io.LimitedReader{R: file, N: MaxBytes + 1}
	reader := NewReader(limited)
	var text strings.Builder
	for {
		char, err := reader.Next()
		switch {
		case limited.N == 0:
			return "", fmt.Errorf("%s is over the limit of 1 MiB for settings; check that it is the right file", path)
		case errors.Is(err, io.EOF):
			return withoutTypography(text.String()), nil
		case err != nil:
			return "", err
		}
		text.WriteRune(char)
	}
}
