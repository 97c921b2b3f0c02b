package vcd

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"markspace/internal/base/textfile"
)

// longest is far more than any recording, and well within a time.Duration.
const longest = 100 * 365 * 24 * time.Hour

// ErrCutOff ends a file that stops in the middle of a time or a value.
var ErrCutOff = errors.New("the file is cut off")

// opening is a line that begins a section of the header.
var opening = regexp.MustCompile(`(?i)^\s*\$(date|version|comment|timescale|scope|var)(\s|$)`)

// Recognize reports whether the first bytes of a file are those of a VCD.
func Recognize(start []byte) bool {
	for text := textfile.NewReader(bytes.NewReader(start)); ; {
		line, err := text.Line(len(start))
		if err != nil || strings.ContainsRune(line, 0) {
			return false
		}
		if opening.MatchString(line) {
			return true
		}
	}
}

// A Reader follows one wire through a file. While the wire is unknown or
// floating (x or z), it is taken to keep its last level.
type Reader struct {
	in              *words
	stepNanoseconds float64
	signal          signal
	place           int // of the wire in a bus, from the right

	timed       bool    // a time has been read
	origin, now float64 // in steps
	known, high bool
}

// NewReader reads the header and picks the named wire, as NAME, SCOPE.NAME or
// BUS[BIT]. With no name it picks the first one-bit signal.
func NewReader(file io.Reader, name string) (*Reader, error) {
	in := newWords(file)
	declared, err := readHeader(in)
	if err != nil {
		return nil, err
	}
	signal, place, err := declared.choose(name)
	if err != nil {
		return nil, err
	}
	return &Reader{in: in, stepNanoseconds: declared.stepNanoseconds, signal: signal, place: place}, nil
}

// Name is the name of the wire.
func (r *Reader) Name() string { return r.signal.name }

// Next returns the next span, or io.EOF after the last. Neighbouring spans may
// have the same level.
func (r *Reader) Next() (Span, error) {
	for {
		word, err := r.in.next()
		if err != nil {
			return Span{}, err
		}
		if word[0] != '#' {
			err = r.take(word)
		} else if err = r.advance(word); err == nil && r.known {
			return r.Last(), nil
		}
		if err != nil && (r.in.last || errors.Is(err, io.EOF)) {
			return Span{}, ErrCutOff
		} else if err != nil {
			return Span{}, err
		}
	}
}

// Last is the level that the file has given last, and the time that it has reached.
func (r *Reader) Last() Span {
	return Span{High: r.high, Until: time.Duration((r.now - r.origin) * r.stepNanoseconds)}
}

// advance moves on to a time. Analysers that count from their trigger begin below zero.
func (r *Reader) advance(word string) error {
	steps, err := strconv.ParseFloat(word[1:], 64)
	if !r.timed && (!r.known || steps < 0) {
		r.origin, r.now = steps, steps
	}
	r.timed = true
	switch {
	case err != nil || !((steps-r.origin)*r.stepNanoseconds < float64(longest)):
		return r.in.errorf("%.40q is not a possible time", word)
	case steps < r.now:
		return r.in.errorf("time runs backwards, from #%.0f to %.40s", r.now, word)
	}
	r.now = steps
	return nil
}

// take deals with a change of value or a keyword.
func (r *Reader) take(word string) error {
	switch word[0] {
	case '$': // the other keywords, such as $dumpvars, only enclose changes
		if strings.EqualFold(word, "$comment") {
			_, err := r.in.section()
			return err
		}
	case 'b', 'B', 'r', 'R', 's', 'S': // a bus, a number or a string, and then its code
		code, err := r.in.next()
		if code == r.signal.code {
			r.set(word[1:])
		}
		return err
	default:
		if !strings.ContainsRune("01xXzZhHlLuUwW-", rune(word[0])) {
			return r.in.errorf("%.40q is neither a time nor a change of value", word)
		}
		return r.takeScalar(word[:1], word[1:])
	}
	return nil
}

func (r *Reader) takeScalar(value, code string) (err error) {
	if code == "" { // some writers put a space between the two
		code, err = r.in.next()
	}
	if code == r.signal.code {
		r.set(value)
	}
	return err
}

// set takes the wire's bit from a value, whose leading zeros may be left out.
func (r *Reader) set(value string) {
	if value == "" {
		return
	}
	bit := value[max(0, len(value)-1-r.place)]
	if r.place >= len(value) && bit == '1' {
		bit = '0'
	}
	switch bit {
	case '1', 'h', 'H': // H and L are VHDL's weak levels
		r.known, r.high = true, true
	case '0', 'l', 'L':
		r.known, r.high = true, false
	}
}
