package station

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"markspace/internal/base/blocking"
	"markspace/modem"
	"markspace/modem/packet"
)

const (
	// frameLinger is how long a transmission waits for one more frame, so that
	// those a client writes together go out together.
	frameLinger = 30 * time.Millisecond

	// echoWindow is how long after its end a frame may still come back to us.
	echoWindow = 1500 * time.Millisecond

	// packetRest gives the radio and the channel a pause when a queue is too
	// long for one transmission.
	packetRest = 3 * time.Second

	// surelyPlayed is more audio than a working output holds.
	surelyPlayed = time.Second
)

// A burst is a transmission of frames.
type burst struct {
	*transmission
	framer modem.FrameTransmitter
	access Access
	frames []request       // taken from the queue
	ends   []time.Duration // where each of them ends in the audio
	full   bool            // the next frame would have passed the time-out
}

// sendFrames sends all the frames that fit within the time-out.
// The rest stay queued for the next transmission.
func (t *transmission) sendFrames(ctx context.Context, framer modem.FrameTransmitter) error {
	b := burst{transmission: t, framer: framer, access: t.radio.Access()}
	err := t.onAir(ctx, b.send)
	b.report(ctx, err)
	if err == nil && b.full && t.Output.RealTime() && t.unkeyError == nil {
		return blocking.Sleep(ctx, packetRest)
	}
	return err
}

func (b *burst) send(ctx context.Context) error {
	if err := b.play(ctx, b.framer.Begin(b.samples[:0], b.LeadIn+b.access.TXDelay)); err != nil {
		return err
	}
	for !b.full {
		if len(b.frames) > 0 {
			b.dropLate(b.unplayed())
		}
		// A frame for the next transmission stays on the queue, where Stop finds it.
		waiting, found := b.radio.queue.peek(ctx, time.After(frameLinger))
		b.full = found && b.length+packet.Airtime(*b.settings, len(waiting.data))+b.access.TXTail > b.timeout
		if !found || b.full && len(b.frames) > 0 {
			break
		}
		next, found := b.radio.queue.take(ctx, b.settings)
		if !found {
			break
		}
		if err := b.sendFrame(ctx, next); err != nil {
			return err
		}
	}
	return b.play(ctx, b.framer.End(b.samples[:0], b.access.TXTail))
}

func (b *burst) sendFrame(ctx context.Context, frame request) error {
	if b.full {
		b.radio.log.Error(fmt.Sprintf("a frame of %d bytes does not fit within the time-out of %v and is dropped; raise --tx-timeout",
			len(frame.data), b.timeout))
		frame.finish(false)
		return nil
	}
	samples := b.framer.Frame(b.samples[:0], frame.data)
	b.frames, b.ends = append(b.frames, frame), append(b.ends, b.length+b.playTime(samples))
	if b.ignoresItself() {
		for _, radio := range b.Rig.radios {
			radio.echoes.expect(frame.data, b.unplayed()+b.playTime(samples)+echoWindow)
		}
	}
	return b.play(ctx, samples)
}

// dropLate drops the frames that would miss their deadline if sent after a delay.
func (s *sender) dropLate(delay time.Duration) {
	start := time.Now().Add(delay)
	if late := s.radio.queue.drop(func(r request) bool { return !r.deadline.IsZero() && start.After(r.deadline) }); !late.empty() {
		s.radio.log.Info(late.String() + " dropped, as the channel was not free in time")
	}
}

// report tells the clients what became of their frames. Of a transmission that
// was cut short, the early ones may still have gone out. After a failure the
// others go back on the queue, to be counted with the rest that is not sent.
func (b *burst) report(ctx context.Context, err error) {
	sent := len(b.frames)
	if err != nil {
		sent, _ = slices.BinarySearch(b.ends, b.playedBefore(err))
	}
	seconds := b.radio.input.Reception().Seconds
	for _, frame := range b.frames[:sent] {
		b.radio.publish(Event{Sent: true, Frame: &modem.Frame{Time: seconds, Mode: b.settings.Mode, Data: frame.data}})
		frame.finish(true)
	}
	if aborted := ctx.Err() != nil && b.stopping.Err() == nil; aborted {
		abandon(b.frames[sent:])
	} else {
		b.radio.queue.putBack(b.frames[sent:]...)
	}
}

// playedBefore is how much of the audio was surely heard before err ended it.
func (b *burst) playedBefore(err error) time.Duration {
	_, isPipe := b.Output.(*paced)
	switch {
	case !b.Output.RealTime():
		return 0
	case isPipe && !errors.Is(err, context.Canceled):
		return b.length - longestPipe
	}
	return b.length - surelyPlayed
}
