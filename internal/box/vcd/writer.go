// Package vcd reads and writes one wire in the Value Change Dump format of
// IEEE 1364, which logic analysers export and PulseView and GTKWave open.
package vcd

import (
	"bufio"
	"fmt"
	"io"
	"time"
)

const (
	// resolution is ten times finer than a poll. Viewers such as PulseView keep
	// a sample for each step, so a finer one would only fill their memory.
	resolution = 100 * time.Microsecond

	// flushEvery bounds what is lost if the program is killed.
	flushEvery = time.Second
)

const header = `$date %s $end
$version markspace $end
$timescale %d us $end
$scope module box $end
$var wire 1 ! %s $end
$upscope $end
$enddefinitions $end
`

// A Span says that a wire was at one level from the end of the span before.
type Span struct {
	High  bool
	Until time.Duration // from the start of the recording
}

// A Writer records one wire.
type Writer struct {
	out     *bufio.Writer
	last    Span
	stamped time.Duration // the last time written, in steps; -1 before the first
	flushed time.Duration
}

// NewWriter starts a recording of the wire with the given name.
func NewWriter(out io.Writer, wire string, start time.Time) *Writer {
	w := &Writer{out: bufio.NewWriter(out), stamped: -1}
	fmt.Fprintf(w.out, header, start.UTC().Format(time.RFC3339), resolution.Microseconds(), wire)
	return w
}

// Write adds a span. A failure is reported within a second of recorded time.
func (w *Writer) Write(span Span) error {
	if w.stamped < 0 || span.High != w.last.High {
		w.stamp()
		change := "0!\n"
		if span.High {
			change = "1!\n"
		}
		_, _ = w.out.WriteString(change) // out keeps its error for Flush
	}
	w.last = span
	if span.Until-w.flushed < flushEvery {
		return nil
	}
	w.flushed = span.Until
	return w.out.Flush()
}

// Close writes the time at which the recording ends. It does not close the
// underlying writer.
func (w *Writer) Close() error {
	w.stamp()
	return w.out.Flush()
}

func (w *Writer) stamp() {
	if steps := w.last.Until.Round(resolution) / resolution; steps > w.stamped {
		fmt.Fprintf(w.out, "#%d\n", int64(steps))
		w.stamped = steps
	}
}
