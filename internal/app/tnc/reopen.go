package tnc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"markspace/internal/base/crash"
)

// unkeyingPatience allows for a rigctld that is slow both to key and to unkey.
const unkeyingPatience, unkeyingPoll = 15 * time.Second, 10 * time.Millisecond

var errStillKeyed = errors.New("a transmitter may still be keyed, and markspace must go on trying to unkey it; mend its PTT first")

// A reopening asks for the running TNC to be replaced.
type reopening struct {
	old, next Options
	outcome   chan error
}

// makeIdle ends all transmissions, or finds what a reopening would harm. A PTT shows that
// it is stuck only when it is to unkey, and the next TNC might know nothing of it.
func (t *TNC) makeIdle() error {
	for _, r := range t.radios {
		if links := r.running.LinkStates(); len(links) > 0 {
			return fmt.Errorf("there is a link with %s, which a change would cut off; disconnect first", links[0].Remote)
		}
	}
	for _, r := range t.radios {
		for began := time.Now(); r.running.Status().Keyed; time.Sleep(unkeyingPoll) {
			if r.running.Status().PTTStuck || time.Since(began) > unkeyingPatience {
				return errStillKeyed
			}
			r.running.Abort()
		}
	}
	return nil
}

// run serves with one TNC after another, until one ends by itself or ctx does.
func (s *setup) run(ctx context.Context) (err error) {
	defer func() { err = cmp.Or(err, s.close()) }()
	defer close(s.ended)
	for err == nil {
		t, ended := s.current, make(chan error, 1)
		running, stop := context.WithCancel(ctx)
		go func() { ended <- crash.Recover(func() error { return t.serve(running) })() }()
		select {
		case err := <-ended:
			stop()
			return err
		case request := <-s.reopenings:
			t.options.Logger.Info("the panel has changed the settings, so the station is closed and opened again")
			stop()
			if err := <-ended; err != nil { // by now all is unkeyed and closed
				t.options.Logger.Warn(err.Error())
			}
			err = s.reopen(ctx, request)
		}
	}
	return err
}

// reopen fails only if neither the next settings nor the old ones can be opened.
func (s *setup) reopen(ctx context.Context, request reopening) error {
	open := func(options Options, patient func(RadioOptions) bool) error {
		options.Notices.ResetFaults(s.fileFaults)
		return s.open(ctx, options, patient)
	}
	// A device that has just been picked must work. One that was missing before may stay so.
	errNext := open(request.next, func(radio RadioOptions) bool {
		return request.old.anyRadio(func(old RadioOptions) bool { return old.In == radio.In && old.Out == radio.Out && old.PTT == radio.PTT })
	})
	if errNext == nil {
		request.outcome <- nil
		return nil
	}
	errOld := open(request.old, func(RadioOptions) bool { return true })
	if errOld != nil {
		errNext = fmt.Errorf("%w; nor can the old settings be opened again: %w", errNext, errOld)
		request.outcome <- errNext
		return errNext
	}
	request.old.Logger.Info("the old settings are back, as the new ones could not be opened: " + errNext.Error())
	request.outcome <- errNext
	return nil
}
