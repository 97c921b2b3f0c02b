package tnc

import (
	"context"
	"errors"
	"time"

	"markspace/internal/app/report"
	"markspace/internal/base/blocking"
	"markspace/internal/station"
	"markspace/modem"
)

// tickEvery is how soon the terminal and the log tell what is no event: the
// end of an over, a message, or new settings.
const tickEvery = 250 * time.Millisecond

// addRecords copies what is received to standard output, what is sent to the
// terminal, and both to the log file. Each is a subscriber like any client, so
// none can slow the receiver or another.
func (t *TNC) addRecords(ctx context.Context) error {
	o := t.options
	if !o.Quiet && !o.anyRadio(func(r RadioOptions) bool { return r.Out == "-" }) {
		format, err := report.ParseFormat(o.Format, modem.Auto)
		if err != nil {
			return err
		}
		subscription := t.station.SubscribeToAll("standard output")
		t.services = append(t.services, func(ctx context.Context) error {
			return t.print(subscription, report.NewWriter(blocking.Writer(ctx, o.Stdout), format, len(t.radios)))
		})
	}
	var narrators []*narrator
	for _, r := range t.radios {
		narrators = append(narrators, t.newNarrator(r))
	}
	subscription := t.station.Subscribe("standard error")
	t.services = append(t.services, func(context.Context) error { return narrate(subscription, narrators) })
	return t.openLog(ctx)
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
	err := follow(subscription, func(event station.Event) error {
		switch {
		case event.Sent:
		case event.Report != nil:
			out.Report(event.Radio, *event.Report)
		case event.Char != nil:
			out.Radio(event.Radio).Char(*event.Char)
		default:
			out.Radio(event.Radio).Frame(*event.Frame)
		}
		if len(subscription.Events) > 0 {
			return nil
		}
		return out.Flush()
	}, out.Flush)
	if err != nil {
		return err
	}
	return out.End()
}

// follow calls take for each event, and tick now and then when none is
// waiting, until the station has stopped or one of them fails.
func follow(subscription *station.Subscription, take func(station.Event) error, tick func() error) (err error) {
	for ticks := time.Tick(tickEvery); err == nil; {
		select {
		case event, open := <-subscription.Events:
			if !open {
				return nil
			}
			err = take(event)
		case <-ticks:
			if len(subscription.Events) == 0 {
				err = tick()
			}
		}
	}
	return err
}

func transcribe(lines *report.Lines, event station.Event) {
	if event.Char != nil {
		lines.Char(time.Now(), *event.Char)
	} else {
		lines.Frame(time.Now(), *event.Frame)
	}
}
