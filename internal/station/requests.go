package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"markspace/modem"
)

// minFrameBytes is the shortest AX.25 frame: two addresses and a control byte.
const minFrameBytes = 15

// Reasons why something is not accepted for sending. Each reads as a message
// for the user.
var (
	ErrNoOutput  = errors.New("transmitting is off; name an output with --out")
	ErrWrongMode = errors.New("frames need a packet mode, and text a text mode; change --mode")
	ErrFull      = fmt.Errorf("the limit of %d frames or %d KiB of text waiting to be sent is reached", maxFrames, maxTextBytes/1024)
	ErrTimedOut  = errors.New("the transmitter has timed out; stop sending for a few seconds to reset it")
	ErrAborted   = fmt.Errorf("the operator has stopped the transmitter; pause for %v before sending more", WriterPause)
	ErrStopped   = errors.New("the radio has stopped")
)

// SendFrame queues a copy of a frame, given without its check sequence, and
// waits while the queue is full. If it returns nil and done is not nil, done
// is called once: after the transmission that held the frame has ended, or
// with false if the frame was dropped. It must not block.
func (w *Writer) SendFrame(ctx context.Context, frame []byte, done func(sent bool)) error {
	return w.whenRoom(ctx, func() error { return w.OfferFrame(frame, done) })
}

// OfferFrame is SendFrame for callers that cannot wait: it returns ErrFull.
func (w *Writer) OfferFrame(frame []byte, done func(sent bool)) error {
	return w.OfferFrameUntil(time.Time{}, frame, done)
}

// OfferFrameUntil is OfferFrame for a frame that is better lost than late. It
// is dropped if it is still waiting at the deadline, unless that is zero.
func (w *Writer) OfferFrameUntil(deadline time.Time, frame []byte, done func(sent bool)) error {
	if len(frame) < minFrameBytes || len(frame) > modem.MaxFrameBytes {
		return fmt.Errorf("a frame of %d bytes is outside the limits of %d to %d", len(frame), minFrameBytes, modem.MaxFrameBytes)
	}
	return w.offer(request{kind: sendFrame, data: append([]byte(nil), frame...), done: done, deadline: deadline})
}

// SendText queues whole UTF-8 characters, and waits while the queue is full.
// The radio is keyed for them, fills the gaps between keys, and is unkeyed
// after a short idle time.
func (w *Writer) SendText(ctx context.Context, text string) error {
	for _, char := range text {
		if err := w.send(ctx, request{kind: sendChar, char: char}); err != nil {
			return err
		}
	}
	return nil
}

// SendCodes is SendText for codes that go out untouched, one a byte.
func (w *Writer) SendCodes(ctx context.Context, codes []byte) error {
	for _, code := range codes {
		if err := w.send(ctx, request{kind: sendCode, char: rune(code)}); err != nil {
			return err
		}
	}
	return nil
}

// BeginText keys the radio in a text mode and keeps it keyed, however long it
// idles, until EndText, Abort, a change of mode or the time-out. Any other
// retuning takes effect with the next text, and the radio stays keyed.
func (w *Writer) BeginText(ctx context.Context) error { return w.send(ctx, request{kind: holdKey}) }

// EndText unkeys the radio as soon as the text queued so far has been sent.
// It does nothing if the radio is by then not keyed.
func (w *Writer) EndText(ctx context.Context) error { return w.send(ctx, request{kind: releaseKey}) }

// ClearText drops the text that is waiting, and leaves the radio as it is.
func (r *Radio) ClearText() { r.queue.clearText() }

func (w *Writer) send(ctx context.Context, r request) error {
	return w.whenRoom(ctx, func() error { return w.offer(r) })
}

// whenRoom repeats offer until the queue has had room for it.
func (w *Writer) whenRoom(ctx context.Context, offer func() error) error {
	s := w.radio
	for {
		changed := s.queue.nextChange()
		if err := offer(); !errors.Is(err, ErrFull) {
			return err
		}
		s.namedLimit.Do(func() { s.log.Info(ErrFull.Error() + "; writers wait until there is room") })
		if err := w.awaitRoom(ctx, changed); err != nil {
			return err
		}
	}
}

// awaitRoom holds the writer back until the queue has changed.
func (w *Writer) awaitRoom(ctx context.Context, changed <-chan struct{}) error {
	defer w.ExpectMore()()
	select {
	case <-changed:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// CanSendFrames returns nil, or the reason why not as a message for the user.
func (r *Radio) CanSendFrames() error {
	_, err := r.settingsFor(sendFrame)
	return err
}

func (r *Radio) settingsFor(kind requestKind) (modem.Settings, error) {
	settings, err := r.Sending()
	if err == nil && settings.Mode.IsPacket() != (kind == sendFrame) {
		err = ErrWrongMode
	}
	return settings, err
}

func (w *Writer) offer(r request) error {
	s := w.radio
	r.writer = w
	settings, err := s.settingsFor(r.kind)
	if err != nil {
		return err
	}
	access := s.Access()
	settings.Reverse = settings.Reverse != access.ReverseSending // only QPSK31 keeps its own
	if settings.Mode == modem.CW {
		settings.WPM = cmp.Or(settings.WPM, access.SendingWPM)
	}
	return s.queue.put(r, settings)
}
