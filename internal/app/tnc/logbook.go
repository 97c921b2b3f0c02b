package tnc

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"markspace/internal/app/report"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/modem"
)

func (o Options) checkLog() error {
	if o.Log == "-" {
		return usage.Wrong(errors.New("--log takes the name of a file; for times on standard output, give --quiet --log /dev/stdout"))
	}
	return nil
}

// A logbook keeps the file of --log: what is received, what is sent, and every
// message.
type logbook struct {
	tnc  *TNC
	file *longFile
	log  *report.Log

	// By radio. What one of several hears is gathered in lines too, or their letters would mingle.
	sent, heard []report.Lines

	// onStdout leaves out all but what is received, as standard output does.
	onStdout bool
}

func (t *TNC) openLog(ctx context.Context) error {
	if t.options.Log == "" {
		return nil
	}
	file, err := openLongFile(ctx, t.options.Log, 0, "the log", t.options.Logger)
	if err != nil {
		return fmt.Errorf("cannot open the log: %w; give --log a file that you may write", err)
	}
	book := &logbook{tnc: t, file: file, log: report.NewLog(file), onStdout: file.Is(os.Stdout)}
	for _, r := range t.radios {
		book.sent = append(book.sent, report.Lines{Tell: func(at time.Time, mode modem.Mode, line string) {
			book.note(at, fmt.Sprintf("sent %s: %s", report.ModeOn(r.number, mode), line))
		}})
		book.heard = append(book.heard, report.Lines{Tell: func(at time.Time, mode modem.Mode, line string) {
			book.log.Line(at, r.number, mode, line)
		}})
	}
	if !book.onStdout {
		file.Restart = book.heading
	}
	subscription := t.station.SubscribeToAll("the log")
	t.services = append(t.services, func(serving context.Context) error {
		defer context.AfterFunc(serving, file.stopWaiting)()
		return follow(subscription, book.take, book.tick)
	})
	t.closers = append(t.closers, book)
	return nil
}

func (b *logbook) take(event station.Event) error {
	if event.Report != nil && event.Report.Line == nil {
		return nil
	}
	b.copyNotices()
	switch {
	case event.Report != nil:
		line := event.Report.Line
		b.log.Line(time.Now(), event.Radio, line.Mode, line.Frequency+" "+line.Text)
	case event.Sent:
		transcribe(&b.sent[event.Radio], event)
	case event.Char != nil && !b.tnc.options.hasSeveral():
		b.log.Char(time.Now(), *event.Char)
	default:
		transcribe(&b.heard[event.Radio], event)
	}
	return b.flush()
}

func (b *logbook) tick() error {
	for number, r := range b.tnc.radios {
		b.heard[number].Tick(time.Now())
		if b.sent[number].Tick(time.Now()); !r.running.Status().Keyed {
			b.sent[number].End()
		}
	}
	b.copyNotices()
	b.log.Tick(time.Now())
	return b.flush()
}

// flush fails only when standard output has lost its reader. A full disk costs
// the log but not the station.
func (b *logbook) flush() error {
	err := b.file.Flush()
	if b.onStdout && errors.Is(err, syscall.EPIPE) {
		return fmt.Errorf("cannot write the log: %w", err)
	}
	b.file.report(err)
	return nil
}

func (b *logbook) copyNotices() {
	notices, next := b.tnc.options.Notices.Since(b.tnc.setup.logged)
	for _, notice := range notices {
		if notice.Warning {
			notice.Text = warningMark + notice.Text
		}
		b.note(notice.Time, notice.Text)
	}
	b.tnc.setup.logged = next
}

const warningMark = "warning: "

func (b *logbook) note(at time.Time, text string) {
	if !b.onStdout {
		b.log.Note(at, text)
	}
}

// heading begins a new file with how things stand, so that it can be read
// without the last, and then goes on with a line that was begun there.
func (b *logbook) heading(begun []byte) (heading []byte) {
	lines := append([]string{"the log goes on in a new file"}, b.tnc.describe()...)
	for _, fault := range b.tnc.options.Notices.Faults() {
		lines = append(lines, warningMark+fault.Text)
	}
	for _, line := range lines {
		heading = report.AppendNote(heading, time.Now(), line)
	}
	return append(heading, report.StampOf(begun)...)
}

// Close adds what has been said since the station stopped.
func (b *logbook) Close() error {
	for number := range b.tnc.radios {
		b.heard[number].End()
		b.sent[number].End()
	}
	b.copyNotices()
	b.log.End()
	b.file.stopWaiting()
	if err := b.file.Close(); err != nil && (!b.onStdout || !errors.Is(err, syscall.EPIPE)) {
		b.file.report(err)
	}
	return nil
}
