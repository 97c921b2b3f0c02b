package tnc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	"markspace/hw"
	"markspace/internal/app/config"
	"markspace/internal/base/notice"
	"markspace/internal/base/usage"
	"markspace/internal/box/levels"
	"markspace/internal/box/vcd"
	"markspace/internal/station"
	"markspace/modem"
	"markspace/uart8250"
)

const (
	// The panel's trace is as fine as the fastest polls, and skips a longer gap than it could show.
	traceStep       = time.Millisecond
	longestTraceGap = time.Second
)

// boxOptions translates the user's settings for a box, and checks them.
func (r RadioOptions) boxOptions() (hw.BoxOptions, error) {
	settings, errSettings := r.Settings()
	rts, errRTS := isHigh("rts", r.RTS)
	dtr, errDTR := isHigh("dtr", r.DTR)
	translated := hw.BoxOptions{
		Device: r.Serial, Line: r.boxLine(), Settings: settings, NormalOnly: r.NormalOnly, RaiseRTS: rts, RaiseDTR: dtr,
	}
	var errRecord error
	switch {
	case r.Serial == "":
		return translated, usage.Wrong(errors.New("name the decoder's port with --serial; 'markspace devices' lists them"))
	case r.Record != "" && translated.Line == hw.RxD:
		errRecord = errors.New("--record needs levels, and RxD gives only characters; wire the decoder to CTS (pin 8) and add --line cts")
	case r.Record == "-":
		errRecord = errors.New("standard output carries the text; give --record the name of a VCD file")
	}
	return translated, usage.Wrong(cmp.Or(errSettings, errRTS, errDTR, translated.Check(), errRecord))
}

func (r RadioOptions) boxLine() hw.Line { return cmp.Or(hw.Line(config.Word(r.Line)), hw.RxD) }

// UseBox makes the radio listen to a box.
func (r *RadioOptions) UseBox() {
	r.IsBox = true
	if r.boxLine() == hw.RxD && r.ChosenMode() == modem.Auto {
		r.Mode = string(modem.RTTY) // a UART cannot search
	}
}

func isHigh(name, level string) (bool, error) {
	word := config.Word(level)
	if word != "" && word != "high" && word != "low" {
		return false, fmt.Errorf("%s %q is unknown; use high or low", name, level)
	}
	return word == "high", nil
}

// A boxInput is a radio's input when a hardware decoder has turned the
// tones into levels.
type boxInput struct {
	*hw.Box
	options    hw.BoxOptions
	recordPath string
	recording  *vcd.Writer // nil unless the levels are being saved
	file       *longFile   // of the recording

	watching sync.Mutex
	scope    station.Scope
	traced   time.Duration
}

func (t *TNC) openBox(r *radio) error {
	// Opening the port lowers its spare lines, which would key an inverted PTT there.
	if err := t.openInvertedPTTs(); err != nil {
		return err
	}
	options, _ := r.options.boxOptions() // checked already
	input := &boxInput{recordPath: r.options.Record}
	options.Log, options.Tap = r.log, input.tap
	input.options, r.input, r.inputName = options, input, describeBox(options)
	t.closers = append(t.closers, input)
	_, err := input.open()
	if err != nil && r.survives(err) {
		notice.Raise(r.log, missingInput, "waiting for the box, as "+err.Error())
		r.input, err = &lateInput{open: input.open, log: r.log}, nil
	}
	return err
}

func (b *boxInput) open() (_ station.Input, err error) {
	b.Box, err = hw.OpenBox(b.options)
	return b, err
}

// Close lets go of the port, if it was ever opened.
func (b *boxInput) Close() error {
	if b.Box == nil {
		return nil
	}
	return b.Box.Close()
}

// Run decodes until ctx ends.
func (b *boxInput) Run(ctx context.Context, out modem.Sink) error {
	if b.recordPath == "" {
		b.Box.Run(ctx, out)
		return nil
	}
	keepEarlierRecording(b.recordPath, b.options.Log)
	file, err := openLongFile(ctx, b.recordPath, os.O_TRUNC, "the recording", b.options.Log)
	if err != nil {
		return fmt.Errorf("cannot record: %w; give --record a file that you may write", err)
	}
	b.file, b.recording = file, vcd.NewWriter(file, strings.ToUpper(string(b.options.Line)), time.Now())
	b.Box.Run(ctx, out)
	if err := cmp.Or(b.recording.Close(), file.Close()); err != nil {
		return fmt.Errorf("the recording is not complete: %w", err)
	}
	return nil
}

// keepEarlierRecording moves it to PATH~, so that a restart does not wipe the night's levels.
func keepEarlierRecording(path string, log *slog.Logger) {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return
	}
	if err := os.Rename(path, path+"~"); err != nil {
		log.Warn(fmt.Sprintf("%s is being overwritten: %v; record into a folder that you may write", path, err))
		return
	}
	log.Info(fmt.Sprintf("the earlier recording is kept as %s~", path))
}

func (b *boxInput) tap(mark bool, now time.Duration) {
	if b.recording != nil {
		b.file.report(cmp.Or(b.recording.Write(vcd.Span{High: mark, Until: now}), b.file.Flush()))
	}

	level := uart8250.Space
	if mark {
		level = uart8250.Mark
	}
	b.watching.Lock()
	defer b.watching.Unlock()
	if b.scope == nil || now-b.traced > longestTraceGap {
		b.traced = now
	}
	for ; b.traced < now; b.traced += traceStep {
		b.scope.Trace(level, false)
	}
}

// Watch shows the line's level on scope. There is no audio, and on RxD no level either.
func (b *boxInput) Watch(scope station.Scope) {
	b.watching.Lock()
	defer b.watching.Unlock()
	if b.scope = scope; scope != nil && b.options.Line == hw.RxD {
		scope.Retuned(0, 0)
	} else if scope != nil {
		scope.Retuned(0, 1/traceStep.Seconds())
	}
}

// Reception tells what the box receives now.
func (b *boxInput) Reception() station.Reception {
	status := b.Status()
	return station.Reception{
		Status: modem.Status{Carrier: status.Receiving, Baud: status.Baud},
		Found:  status.Found, Seconds: status.Elapsed.Seconds(), Stalled: !status.Connected,
		Box: &station.BoxFigures{Connected: status.Connected, MarkShare: status.MarkShare, ErrorShare: status.ErrorShare},
	}
}

// BoxSummary is one line of status of radio 0, which must be a box, as an aid to tuning.
func (t *TNC) BoxSummary() string {
	options, _ := t.radios[0].options.boxOptions() // checked already
	var status hw.BoxStatus
	note := func(input station.Input) { status = input.(*boxInput).Status() }
	if late, isLate := t.radios[0].input.(*lateInput); isLate {
		late.ifFound(note)
	} else {
		note(t.radios[0].input)
	}
	return summarize(options, status)
}

func summarize(options hw.BoxOptions, status hw.BoxStatus) string {
	if !status.Connected {
		return options.Device + " is unplugged"
	}
	text, wrong := "no text", fmt.Sprintf("errors %2.0f %%", 100*status.ErrorShare)
	if options.Line == hw.RxD {
		if status.Receiving {
			text = "receiving"
		}
		return "RxD | " + wrong + " | " + text
	}
	if status.Receiving {
		text = levels.Describe(status.Found, status.Baud)
	} else if status.Baud != 0 {
		text = "was " + levels.Describe(status.Found, status.Baud)
	}
	level := "space"
	if status.Mark {
		level = "mark"
	}
	return fmt.Sprintf("%s %-5s | %3.0f %% mark | %s | %s",
		strings.ToUpper(string(options.Line)), level, 100*status.MarkShare, wrong, text)
}
