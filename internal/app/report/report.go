// Package report writes what was received and sent for people and scripts to
// read: as text, as JSON lines, as hex dumps, or as a log with times.
package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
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

// A Writer is a modem.Sink that writes in a Format. It buffers until Flush.
type Writer struct {
	Count int // of the characters and frames written

	format  Format
	file    string        // set by Begin
	out     *bufio.Writer // keeps the first error for Flush
	printer printer.Printer
	scratch []byte
}

// NewWriter makes a Writer.
func NewWriter(out io.Writer, format Format) *Writer {
	return &Writer{format: format, out: bufio.NewWriter(out)}
}

// Begin names the one of several recordings that comes next: in a heading, or
// in each JSON object. It starts the Count again.
func (w *Writer) Begin(file string) {
	w.Count, w.file, w.printer = 0, file, printer.Printer{}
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

// Char writes a character, unless it prints nothing.
func (w *Writer) Char(char modem.Char) {
	w.scratch = w.printer.Char(w.scratch[:0], char)
	if len(w.scratch) == 0 {
		return
	}
	w.Count++
	if w.format == JSON {
		w.writeJSON(struct {
			origin
			CharObject
		}{origin{w.file}, ObjectOfChar(char, string(w.scratch))})
		return
	}
	_, _ = w.out.Write(w.scratch)
}

// Frame writes a frame, starting on a new line.
func (w *Writer) Frame(frame modem.Frame) {
	w.Count++
	switch w.format {
	case JSON:
		w.writeJSON(struct {
			origin
			FrameObject
		}{origin{w.file}, ObjectOfFrame(frame)})
	case Dump:
		_, _ = w.out.Write(append(w.printer.EndLine(w.scratch[:0]), ax25.Dump(frame.Data)+"\n"...))
	default:
		_, _ = w.out.Write(w.printer.Frame(w.scratch[:0], frame))
	}
}

// Flush passes on what has been written, and reports any error so far.
func (w *Writer) Flush() error {
	if err := w.out.Flush(); err != nil {
		return fmt.Errorf("cannot write what was received: %w; check that the disk has room and the reader is still there", err)
	}
	return nil
}

// End finishes the last line and flushes.
func (w *Writer) End() error {
	if w.format != JSON {
		_, _ = w.out.Write(w.printer.EndLine(w.scratch[:0]))
	}
	return w.Flush()
}
