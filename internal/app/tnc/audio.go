package tnc

import (
	"context"
	"errors"

	"markspace/internal/audio"
	"markspace/internal/base/blocking"
	"markspace/internal/station"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// An audioInput is a radio's input when a modem does the decoding.
type audioInput struct {
	*station.Listener
	feed   *feed
	radio  *radio
	source audio.Source // nil until the feed is open
	band   skim.Band    // where source lies, if every signal is copied
	err    error        // why it cannot run

	ctx   context.Context
	leave context.CancelFunc // lets the feed go on without this radio
}

// prepare opens the feed, unless that is a pipe. Opening one waits for its first
// bytes, and clients must be served meanwhile.
func (a *audioInput) prepare() error {
	a.radio.inputName = describeAudio(a.feed.spec, "standard input")
	if !a.feed.isPipe {
		if a.err = a.feed.open(); a.err == nil {
			a.radio.inputName = a.describe()
			a.err = a.attach()
		}
	}
	if a.feed.options.Stereo {
		a.radio.inputName += " (" + sides[a.radio.options.side()] + ")"
	}
	return a.err
}

// Run decodes until the audio or ctx ends.
func (a *audioInput) Run(ctx context.Context, out modem.Sink) error {
	defer a.leave()
	defer context.AfterFunc(ctx, a.leave)()
	switch {
	case a.err != nil:
		return a.err
	case !a.feed.isPipe:
		return a.Listener.Run(ctx, out)
	}
	_, err := blocking.Call(ctx, func() (struct{}, error) { return struct{}{}, a.feed.open() })
	if errors.Is(err, audio.ErrEmpty) {
		return nil // a station that only sends has such a pipe, and must still finish sending
	} else if err != nil {
		return err
	}
	if err := a.attach(); err != nil {
		return err
	}
	return a.Listener.Run(ctx, heldSink{a.feed.headStart, out})
}
