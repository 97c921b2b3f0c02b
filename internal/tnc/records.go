package tnc

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"markspace/internal/blocking"
	"markspace/internal/config"
	"markspace/internal/report"
	"markspace/internal/station"
	"markspace/modem"
)

func (o Options) checkLog() error {
	if o.Log == "-" {
		return config.WrongUse(errors.New("--log takes the name of a file; for times on standard output, give --quiet --log /dev/stdout"))
	}
	return nil
}

// addRecords copies what is received to standard output and to the log file.
// Each is a subscriber like any client, so neither can slow the receiver.
func (t *TNC) addRecords(ctx context.Context) error {
	o := t.options
	if !o.Quiet && o.Out != "-" {
		format, err := report.ParseFormat(o.Format, modem.Auto)
		if err != nil {
			return err
		}
		subscription := t.station.Subscribe()
		t.services = append(t.services, func(ctx context.Context) error {
			return t.print(subscription, report.NewWriter(blocking.Writer(ctx, o.Stdout), format))
		})
	}
	if o.Log != "" {
		file, err := blocking.Create(ctx, o.Log, os.O_APPEND)
		if err != nil {
			return fmt.Errorf("cannot open the log: %w; give --log a file that you may write", err)
		}
		subscription := t.station.Subscribe()
		t.closers = append(t.closers, file)
		t.services = append(t.services, func(ctx context.Context) error {
			t.keepLog(subscription, report.NewLog(blocking.Writer(ctx, file)))
			return nil
		})
	}
	return nil
}

// print writes events until the station has stopped.
func (t *TNC) print(subscription *station.Subscription, out *report.Writer) error {
	err := copyEvents(subscription, out)
	if errors.Is(err, context.Canceled) {
		t.options.Logger.Warn("nobody is reading standard output, so its end is lost; add --quiet if it is not wanted")
		return nil
	}
	return err
}

func copyEvents(subscription *station.Subscription, out *report.Writer) error {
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
