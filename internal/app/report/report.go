// Package report writes what was received and sent for people and scripts to
// read: as text, as JSON lines, as hex dumps, or as a log with times.
package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"markspace/internal/app/config"
	"markspace/internal/ax25"
	"markspace/internal/base/usage"
	"markspace/internal/station/printer"
	"markspace/modem"
)

// A Format is a way to write characters and frames.
type Format string

// The formats.
const (
	Text Format = "text" // text, and frames as monitor lines
	JSON Format = "json" // one object a line
	Dump Format = "dump" // text, and frames as addresses, hex and ASCII
)

// ParseFormat reads the value of --format for a mode.
func ParseFormat(name string, mode modem.Mode) (Format, error) {
	switch format := Format(config.Word(name)); {
	case format == "":
		return Text, nil
	case format == Dump && !mode.IsPacket() && mode != "" && mode != modem.Auto:
		return "", usage.Wrong(fmt.Errorf("format dump shows frames, and mode %s has none; use text or json", mode))
	case format == Text || format == JSON || format == Dump:
		return format, nil
	}
	return "", usage.Wrong(fmt.Errorf("format %q is unknown; use text, json or dump", name))
}

// A Writer writes in a Format what radios receive. It buffers until Flush.
type Writer struct {
	Count int // of the characters and frames written

	format Format
	file   string        // set by Begin
	out    *bufio.Writer // keeps the first error for Flush
	radios []*radioWriter
}

// NewWriter makes a Writer. If there are several radios, text comes a line at a
// time, and each line and frame behind its radio's number, such as [1].
func NewWriter(out io.Writer, format Format, radios int) *Writer {
	w := &Writer{format: format, out: bufio.NewWriter(out)}
	for number := range radios {
		r := &radioWriter{Writer: w, number: number}
		if radios > 1 {
			r.tag = fmt.Sprintf("[%d] ", number)
			r.lines.Tell = func(_ time.Time, _ modem.Mode, line string) { fmt.Fprintln(w.out, r.tag+line) }
		}
		w.radios = append(w.radios, r)
	}
	return w
}

// Radio is the Sink of one radio. No two may be used at once.
func (w *Writer) Radio(number int) modem.Sink { return w.radios[number] }

// Begin names the one of several recordings that comes next: in a heading, or
// in each JSON object. It starts the Count again.
func (w *Writer) Begin(file string) {
	w.Count, w.file = 0, file
	for _, r := range w.radios {
		r.printer = printer.Printer{}
	}
	if w.format != JSON {
		fmt.Fprintf(w.out, "==> %s <==\n", FileName(file))
	}
}

// FileName quotes a name that would not be safe on a terminal.
func FileName(name string) string {
	if utf8.ValidString(name) && !strings.ContainsFunc(name, unicode.IsControl) {
		return name
	}
	return strconv.Quote(name)
}

// Flush passes on what has been written, and reports any error so far.
func (w *Writer) Flush() error {
	for _, r := range w.radios {
		r.lines.Tick(time.Now())
	}
	if err := w.out.Flush(); err != nil {
		return fmt.Errorf("cannot write what was received: %w; check that the disk has room and the reader is still there", err)
	}
	return nil
}

// End finishes the last lines and flushes.
func (w *Writer) End() error {
	for _, r := range w.radios {
		r.endLine()
	}
	return w.Flush()
}

type radioWriter struct {
	*Writer
	number  int
	tag     string // empty if it is the only radio
	lines   Lines  // unused then
	printer printer.Printer
	scratch []byte
}

// Char writes a character, unless it prints nothing.
func (r *radioWriter) Char(char modem.Char) {
	if r.scratch = r.printer.Char(r.scratch[:0], char); len(r.scratch) == 0 {
		return
	}
	switch r.Count++; {
	case r.format == JSON:
		r.writeJSON(struct {
			origin
			CharObject
		}{origin{r.file}, ObjectOfChar(r.number, char, string(r.scratch))})
	case r.tag != "":
		r.lines.Char(time.Now(), char)
	default:
		_, _ = r.out.Write(r.scratch)
	}
}

// Frame writes a frame, starting on a new line.
func (r *radioWriter) Frame(frame modem.Frame) {
	if r.Count++; r.format == JSON {
		r.writeJSON(struct {
			origin
			FrameObject
		}{origin{r.file}, ObjectOfFrame(r.number, frame)})
		return
	}
	r.endLine()
	if r.format == Dump {
		fmt.Fprintln(r.out, r.tag+dump(frame))
	} else {
		fmt.Fprintln(r.out, r.tag+ax25.Monitor(frame.Data))
	}
}

func (r *radioWriter) endLine() {
	if r.lines.End(); r.format != JSON && r.tag == "" {
		_, _ = r.out.Write(r.printer.EndLine(r.scratch[:0]))
	}
}
