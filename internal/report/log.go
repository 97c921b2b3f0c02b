package report

import (
	"fmt"
	"io"
	"strings"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/host"
	"markspace/modem"
)

const (
	// logPause starts a new line after a silence, so that its time is true.
	logPause = 5 * time.Second
	// logLineBytes starts one in text that has no line ends, such as CW.
	logLineBytes = 500
)

// A Log writes each frame and each line of text behind its time and mode:
//
//	2026-03-01T09:30:00Z afsk1200 N0CALL>APRS:>hello
//
// Every character is written as it comes, so a power cut loses none.
type Log struct {
	out      io.Writer
	printer  host.Printer
	lineSize int // bytes; zero at the start of a line
	lastChar time.Time
}

// NewLog makes a Log.
func NewLog(out io.Writer) *Log { return &Log{out: out} }

// Char logs a character that was heard at the given time.
func (l *Log) Char(now time.Time, char modem.Char) (err error) {
	text, breaks := strings.CutPrefix(string(l.printer.Char(nil, char)), "\n")
	if text == "" && !breaks {
		return nil
	}
	if text == "" || text == "\n" {
		return l.End()
	}
	if breaks || now.Sub(l.lastChar) > logPause || l.lineSize >= logLineBytes {
		err = l.End()
	}
	if l.lineSize == 0 {
		text = stamp(now, char.Mode) + text
	}
	if err == nil {
		l.lastChar, l.lineSize = now, l.lineSize+len(text)
		_, err = io.WriteString(l.out, text)
	}
	return err
}

// Frame logs a frame that was heard at the given time.
func (l *Log) Frame(now time.Time, frame modem.Frame) error {
	err := l.End()
	if err == nil {
		_, err = io.WriteString(l.out, stamp(now, frame.Mode)+ax25.Monitor(frame.Data)+"\n")
	}
	return err
}

// End finishes the line that has been begun, if any.
func (l *Log) End() (err error) {
	if l.lineSize > 0 {
		l.lineSize = 0
		_, err = io.WriteString(l.out, "\n")
	}
	return err
}

func stamp(now time.Time, mode modem.Mode) string {
	return fmt.Sprintf("%s %s ", now.UTC().Format(time.RFC3339), mode)
}
