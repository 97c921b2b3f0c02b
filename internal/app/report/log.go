package report

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"time"

	"markspace/internal/station/printer"
	"markspace/modem"
)

const (
	// logPause starts a new line after a silence, so that its time is true.
	logPause = 5 * time.Second
	// logLineBytes starts one in text that has no line ends, such as CW.
	logLineBytes = 500
	// notePatience is how long a note waits for the end of a line of text: a
	// teleprinter's 69 letters take 11 s.
	notePatience = 15 * time.Second

	// noteMark stands in place of the mode in a line that was not received.
	noteMark = "#"
)

// A Log writes each frame and each line of text behind its time and mode, and
// notes about the station between them:
//
//	2026-03-01T09:30:00Z afsk1200 N0CALL>APRS:>hello
//	2026-03-01T09:30:02Z # sent afsk1200: N0CALL-1>APRS:>hello yourself
//
// Char writes each character as it comes, so a power cut loses none.
type Log struct {
	out      io.Writer
	printer  printer.Printer
	lineSize int // bytes; zero at the start of a line
	lastChar time.Time

	notes      []byte // lines that wait for the end of a line of text
	notesSince time.Time
}

// NewLog makes a Log on a writer that keeps its own errors, such as a spool.File.
func NewLog(out io.Writer) *Log { return &Log{out: out} }

// Char logs a character that was heard at the given time.
func (l *Log) Char(now time.Time, char modem.Char) {
	text, breaks := strings.CutPrefix(string(l.printer.Char(nil, char)), "\n")
	if text == "" && !breaks {
		return
	}
	if text == "" || text == "\n" {
		l.End()
		return
	}
	if l.Tick(now); breaks || l.lineSize >= logLineBytes {
		l.End()
	}
	if l.lineSize == 0 {
		text = stamp(now, string(char.Mode)) + text
	}
	l.lastChar, l.lineSize = now, l.lineSize+len(text)
	l.write(text)
}

// Line logs a frame's monitor line, or a whole line of text, that a radio heard.
func (l *Log) Line(at time.Time, radio int, mode modem.Mode, line string) {
	l.End()
	l.write(stamp(at, ModeOn(radio, mode)) + line + "\n")
}

// ModeOn writes a mode with the number of its radio, such as rtty[2]. That of radio 0 has none.
func ModeOn(radio int, mode modem.Mode) string {
	if radio == 0 {
		return string(mode)
	}
	return fmt.Sprintf("%s[%d]", mode, radio)
}

// Note logs something that the station did or said at the given time.
func (l *Log) Note(at time.Time, text string) {
	if len(l.notes) == 0 {
		l.notesSince = at
	}
	if l.notes = AppendNote(l.notes, at, text); l.lineSize == 0 {
		l.End()
	}
}

// Tick ends a line of text that has paused, or that has held up notes for long.
func (l *Log) Tick(now time.Time) {
	if now.Sub(l.lastChar) > logPause || len(l.notes) > 0 && now.Sub(l.notesSince) > notePatience {
		l.End()
	}
}

// End finishes the line that has been begun, if any.
func (l *Log) End() {
	if l.lineSize > 0 {
		l.write("\n")
	}
	l.write(string(l.notes))
	l.lineSize, l.notes = 0, l.notes[:0]
}

func (l *Log) write(text string) { _, _ = io.WriteString(l.out, text) }

// AppendNote appends a note as the log has it: one line, whatever the text holds.
func AppendNote(dst []byte, at time.Time, text string) []byte {
	return append(dst, stamp(at, noteMark)+printable(text)+"\n"...)
}

// StampOf returns the time and mode that a line of the log begins with, for
// going on with it in another file.
func StampOf(line []byte) []byte {
	if words := bytes.SplitAfterN(line, []byte(" "), 3); len(words) == 3 {
		return line[:len(words[0])+len(words[1])]
	}
	return line
}

func stamp(now time.Time, kind string) string {
	return now.UTC().Format(time.RFC3339) + " " + kind + " "
}
