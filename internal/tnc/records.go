package tnc

import (
	"context"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"markspace/internal/report"
	"markspace/internal/station"
)

// stdoutPatience is how long a reader of standard output may stall at the end
// before we leave without it.
const stdoutPatience = 2 * time.Second

// addRecords copies what is received to standard output and to the log file.
// Each is a subscriber like any client, so neither can slow the receiver.
func (t *TNC) addRecords() error {
	o := t.options
	if !o.Quiet && o.Out != "-" {
		format, err := report.ParseFormat(o.Format, "")
		if err != nil {
			return err
		}
		subscription := t.station.Subscribe()
		t.services = append(t.services, func(ctx context.Context) error {
			return t.print(ctx, subscription, report.NewWriter(o.Stdout, format))
		})
	}
	if o.Log != "" {
		file, err := os.OpenFile(o.Log, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
		if err != nil {
			return fmt.Errorf("cannot open the log: %w; give --log a file that you may write", err)
		}
		subscription := t.station.Subscribe()
		t.closers = append(t.closers, file)
		t.services = append(t.services, func(context.Context) error {
			t.keepLog(subscription, report.NewLog(file))
			return nil
		})
	}
	return nil
}

// print writes events until the station has stopped. A write to standard
// output cannot be interrupted, so if one stalls it is left behind.
func (t *TNC) print(ctx context.Context, subscription *station.Subscription, out *report.Writer) error {
	var progressed atomic.Bool
	result := make(chan error, 1)
	go func() {
		result <- station.Guarded(func() error { return copyEvents(subscription, out, &progressed) })()
	}()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
	}
	for progressed.Store(true); progressed.Swap(false); {
		select {
		case err := <-result:
			return err
		case <-time.After(stdoutPatience):
		}
	}
	t.options.Logger.Warn("nobody is reading standard output, so its end is lost; add --quiet if it is not wanted")
	return nil
}

func copyEvents(subscription *station.Subscription, out *report.Writer, progressed *atomic.Bool) error {
	for event := range subscription.Events {
		switch {
		case event.Sent:
		case event.Char != nil:
			out.Char(*event.Char)
		default:
			out.Frame(*event.Frame)
		}
		if len(subscription.Events) == 0 {
			if err := out.Flush(); err != nil {
				return err
			}
		}
		progressed.Store(true)
	}
	return out.End()
}

// keepLog writes events until the station has stopped. A full disk costs the
// log but not the station, and logging goes on when there is room again.
func (t *TNC) keepLog(subscription *station.Subscription, log *report.Log) {
	var lastComplaint time.Time
	check := func(err error) {
		if err != nil && time.Since(lastComplaint) > time.Hour {
			lastComplaint = time.Now()
			t.options.Logger.Error(fmt.Sprintf("cannot add to the log: %v; make room on the disk", err))
		}
	}
	for event := range subscription.Events {
		switch {
		case event.Sent:
		case event.Char != nil:
			check(log.Char(time.Now(), *event.Char))
		default:
			check(log.Frame(time.Now(), *event.Frame))
		}
	}
	check(log.End())
}
