package station

import (
	"context"
	"fmt"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/station/modes"
	"markspace/modem"
	"markspace/modem/baudot"
)

const (
	// textIdle is how long the radio stays keyed after the last key.
	textIdle = 2 * time.Second

	// deafAfterText lets the last of our own signal pass the sound card's
	// buffers before the receiver listens again.
	deafAfterText = 300 * time.Millisecond

	// maxReplacedReports bounds the memory that binary rubbish can take.
	maxReplacedReports = 256
)

// An over is a transmission of text, as operators call it.
type over struct {
	*transmission
	typist modem.TextTransmitter
	held   bool            // by BeginText: idling does not end it
	idled  time.Duration   // since the last key
	codes  *baudot.Decoder // follows the shifts of raw codes
}

// sendText sends keys as they come and fills the gaps between them.
func (t *transmission) sendText(ctx context.Context, typist modem.TextTransmitter) error {
	if !t.ignoresItself() {
		return t.onAir(ctx, (&over{transmission: t, typist: typist}).send)
	}
	t.Rig.mute(true)
	defer t.Rig.mute(false)
	if err := t.onAir(ctx, (&over{transmission: t, typist: typist}).send); err != nil {
		return err
	}
	return blocking.Sleep(ctx, deafAfterText)
}

func (o *over) send(ctx context.Context) error {
	access := o.radio.Access()
	err := o.play(ctx, o.typist.Begin(o.samples[:0], o.LeadIn+access.TXDelay))
	for more := true; more && err == nil; {
		more, err = o.step(ctx)
	}
	if err != nil {
		return err
	}
	return o.play(ctx, o.typist.End(o.samples[:0], access.TXTail))
}

// step sends one key or one idle fill, and reports whether the over goes on.
func (o *over) step(ctx context.Context) (more bool, err error) {
	if o.length >= o.timeout {
		o.radio.queue.lockOut()
		o.radio.log.Error(o.dropAll(fmt.Sprintf("the transmitter was keyed for %v and has timed out; raise --tx-timeout for longer overs", o.timeout)))
		return false, nil
	}
	// An output in real time holds us back by itself. On a file, each fill
	// stands for the time that really passed without a key.
	var patience time.Duration
	if !o.Output.RealTime() {
		patience = min(o.playTime(o.samples), textIdle)
	}
	next, waiting := o.radio.queue.peek(ctx, time.After(patience))
	o.held = o.held && o.canBeReleased()
	if !waiting {
		if ctx.Err() != nil || o.radio.queue.isClosed() || o.idled >= textIdle && !o.held {
			return false, ctx.Err()
		}
		fill := o.typist.Idle(o.samples[:0])
		o.idled += o.playTime(fill)
		return true, o.play(ctx, fill)
	}
	if o.held && o.isRetuned(next) {
		return true, o.retune(ctx, next.settings)
	}

	key, found := o.radio.queue.take(ctx, o.settings)
	if !found {
		return false, ctx.Err()
	}
	defer key.finish(true)
	switch key.kind {
	case releaseKey:
		return false, nil
	case holdKey:
		o.held = true
		return true, nil
	}
	o.idled = 0
	return true, o.sendKey(ctx, key)
}

// canBeReleased is false once somebody has changed the mode, or picked a signal that
// cannot be answered, since the client that began the over may then have no way to end it.
func (o *over) canBeReleased() bool {
	now, err := o.radio.Sending()
	return err == nil && now.Mode == o.settings.Mode
}

// isRetuned reports whether next is more of the over, in its mode but under other settings.
func (o *over) isRetuned(next request) bool {
	goesOn := next.kind == sendChar || next.kind == sendCode || next.kind == holdKey
	return goesOn && next.settings != o.settings && next.settings.Mode == o.settings.Mode
}

// retune ends the signal and begins the new one without unkeying, so the time-out runs on.
func (o *over) retune(ctx context.Context, settings *modem.Settings) error {
	transmitter, err := o.NewTransmitter(*settings, o.Output.Rate())
	if err != nil {
		return err
	}
	ending := o.typist.End(o.samples[:0], 0)
	o.settings, o.typist, o.codes = settings, transmitter.(modem.TextTransmitter), nil
	return o.play(ctx, o.typist.Begin(ending, o.radio.Access().TXDelay))
}

func (o *over) sendKey(ctx context.Context, key request) error {
	sent := modem.Char{Time: o.radio.input.Reception().Seconds, Mode: o.settings.Mode, Confidence: 1}
	var samples []float32
	if key.kind == sendCode {
		sent.Code = byte(key.char)
		sent.Text, samples = o.textOf(sent.Code), o.typist.Code(o.samples[:0], sent.Code)
	} else {
		var exact bool
		if samples, exact = o.typist.Char(o.samples[:0], key.char); !exact {
			o.reportReplaced(key.char)
		}
		sent.Text = string(key.char)
	}
	if err := o.play(ctx, samples); err != nil {
		return err
	}
	o.radio.publish(Event{Char: &sent, Sent: true})
	return nil
}

// textOf is what a raw code prints at the far end, for the record of what was sent.
func (o *over) textOf(code byte) string {
	if o.settings.Bits != baudot.Bits {
		return string(rune(code))
	}
	if o.codes == nil {
		o.codes = baudot.NewDecoder(*o.settings)
	}
	return o.codes.Decode(code)
}

func (o *over) reportReplaced(char rune) {
	if !o.replaced[char] && len(o.replaced) < maxReplacedReports {
		o.replaced[char] = true
		o.radio.log.Warn(modes.Lacking(*o.settings, char))
	}
}
