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

// BoxOptions translates the user's settings for a box, and checks them.
func BoxOptions(box config.Box, options Options) (hw.BoxOptions, error) {
	settings, errSettings := options.Settings()
	rts, errRTS := isHigh("rts", box.RTS)
	dtr, errDTR := isHigh("dtr", box.DTR)
	translated := hw.BoxOptions{
		Device: box.Serial, Line: cmp.Or(hw.Line(config.Word(box.Line)), hw.RxD), Settings: settings,
		RaiseRTS: rts, RaiseDTR: dtr, Log: options.Logger,
	}
	if box.Serial == "" {
		return translated, usage.Wrong(errors.New("name the decoder's port with --serial; 'markspace devices' lists them"))
	}
	return translated, usage.Wrong(cmp.Or(errSettings, errRTS, errDTR, translated.Check()))
}

func isHigh(name, level string) (bool, error) {
	word := config.Word(level)
	if word != "" && word != "high" && word != "low" {
		return false, fmt.Errorf("%s %q is unknown; use high or low", name, level)
	}
	return word == "high", nil
}

// A BoxInput is the station's input when a hardware decoder has turned the
// tones into levels.
type BoxInput struct {
	*hw.Box
	options    hw.BoxOptions
	recordPath string
	recording  *vcd.Writer // nil unless the levels are being saved
	file       *longFile   // of the recording

	watching sync.Mutex
	scope    station.Scope
	traced   time.Duration
}

// OpenBox opens the box's port. If recordPath is not empty, Run saves the levels there.
func OpenBox(options hw.BoxOptions, pttSpec, recordPath string) (input *BoxInput, err error) {
	// Opening the port lowers its spare lines, which would key an inverted PTT
	// there. One that has been opened first stays unkeyed.
	if strings.HasPrefix(pttSpec, "!") {
		ptt, err := hw.OpenPTT(pttSpec)
		if err != nil {
			return nil, err
		}
		defer ptt.Close()
	}
	input = &BoxInput{options: options, recordPath: recordPath}
	options.Tap = input.tap
	input.Box, err = hw.OpenBox(options)
	return input, err
}

// Run decodes until ctx ends.
func (b *BoxInput) Run(ctx context.Context, out modem.Sink) error {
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

func (b *BoxInput) tap(mark bool, now time.Duration) {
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
func (b *BoxInput) Watch(scope station.Scope) {
	b.watching.Lock()
	defer b.watching.Unlock()
	if b.scope = scope; scope != nil && b.options.Line == hw.RxD {
		scope.Retuned(0, 0)
	} else if scope != nil {
		scope.Retuned(0, 1/traceStep.Seconds())
	}
}

// Reception tells what the box receives now.
func (b *BoxInput) Reception() station.Reception {
	status := b.Status()
	return station.Reception{
		Status: modem.Status{Carrier: status.Receiving, Baud: status.Baud},
		Found:  status.Found, Seconds: status.Elapsed.Seconds(), Stalled: !status.Connected,
		Box: &station.BoxFigures{Connected: status.Connected, MarkShare: status.MarkShare, ErrorShare: status.ErrorShare},
	}
}

// Summary is one line of status, as an aid to tuning.
func (b *BoxInput) Summary() string { return summarize(b.options, b.Status()) }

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
