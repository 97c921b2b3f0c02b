package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"markspace/internal/blocking"
	"markspace/modem"
)

const (
	// PacketTimeout is the longest transmission of anything but text, unless a Radio says otherwise.
	PacketTimeout = 2 * time.Minute
	textTimeout   = 10 * time.Minute

	// stallGrace is how long past the time-out an output may take to play out
	// before it counts as stuck.
	stallGrace = 2 * time.Second

	// longestPipe is more audio than a pipe and its player can hold between them.
	longestPipe = 15 * time.Second

	// unkeyRetry is the pause between tries to unkey a radio that does not answer.
	unkeyRetry = time.Second
)

var errStalled = errors.New("the output stalled until the transmitter timed out")

// A sender owns the radio. It makes one transmission after another from the
// queue, and is the only code that keys.
type sender struct {
	Radio
	station    *Station
	keyed      atomic.Bool
	unkeyError error // why the radio may still be keyed

	samples  []float32
	playedBy time.Time     // when a player that keeps real time will be through the samples so far
	replaced map[rune]bool // characters already reported as lacking

	mutex  sync.Mutex
	cancel context.CancelFunc // ends the transmission under way
}

func newSender(station *Station, radio Radio) *sender {
	if radio.PTT != nil && !radio.Output.RealTime() {
		radio.Output = &paced{Output: radio.Output}
	}
	return &sender{Radio: radio, station: station, replaced: map[rune]bool{}, cancel: func() {}}
}

// run sends until the queue is closed and empty, or ctx ends. A card or PTT
// that fails costs the waiting traffic but not the station, since it may come
// back. A file or pipe that fails will not.
func (s *sender) run(ctx context.Context) error {
	for {
		first, found := s.station.queue.peek(ctx, nil)
		if !found {
			return ctx.Err()
		}
		err := s.serve(ctx, first)
		_, broken := errors.AsType[brokenFile](err)
		if err != nil && !broken && !errors.Is(err, context.Canceled) {
			s.dropAll(err)
		}
		// What is queued while this waits has not failed, and stays.
		if s.insistOnUnkeying(ctx); broken {
			return err
		}
	}
}

func (s *sender) dropAll(cause error) {
	message := cause.Error()
	if dropped := s.station.queue.clear(); !dropped.empty() {
		message += "; " + dropped.String() + " not sent"
	}
	s.station.log.Error(message)
}

// serve makes the transmission that starts with the given request.
func (s *sender) serve(ctx context.Context, first request) error {
	abortable, cancel := context.WithCancel(ctx)
	defer cancel()
	s.mutex.Lock()
	s.cancel = cancel
	s.mutex.Unlock()

	if first.kind == releaseKey {
		s.station.queue.take(first.settings)
		return nil
	}
	transmitter, err := s.NewTransmitter(*first.settings, s.Output.Rate())
	if err != nil {
		return err
	}
	t := &transmission{sender: s, stopping: ctx, settings: first.settings}
	if framer, isPacket := transmitter.(modem.FrameTransmitter); isPacket {
		t.timeout = cmp.Or(s.Timeout, PacketTimeout)
		return t.sendFrames(abortable, framer)
	}
	t.timeout = cmp.Or(s.Timeout, textTimeout)
	return t.sendText(abortable, transmitter.(modem.TextTransmitter))
}

func (s *sender) abort() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.cancel()
}

// A transmission lasts from keying to unkeying.
type transmission struct {
	*sender
	stopping context.Context // ends with the station, where the working context also ends on Abort
	settings *modem.Settings
	timeout  time.Duration
	length   time.Duration // of the audio so far
}

// onAir keys the radio, calls send, and lets the audio play out. It unkeys on
// every way out, a panic included. If PTT fails, send is not called.
func (t *transmission) onAir(ctx context.Context, send func(context.Context) error) error {
	if err := t.Output.Ready(); err != nil {
		return t.outputError(err)
	}
	defer t.unkey()
	t.keyed.Store(true)
	if t.PTT != nil {
		if err := t.PTT.Set(true); err != nil {
			return fmt.Errorf("PTT failed, so nothing was played: %w", err)
		}
	}

	ctx, cancel := context.WithTimeout(ctx, t.timeout+stallGrace)
	defer cancel()
	err := send(ctx)
	if err == nil {
		err = t.outputError(t.Output.Drain(ctx))
	}
	if err != nil {
		t.Output.Discard()
		t.playedBy = time.Time{}
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return errStalled
	}
	return err
}

func (s *sender) unkey() {
	if s.PTT != nil {
		s.unkeyError = s.PTT.Set(false)
	}
	s.keyed.Store(s.unkeyError != nil)
}

// insistOnUnkeying follows each transmission. If unkeying has failed, it keeps
// trying for as long as the station runs: nothing matters more.
func (s *sender) insistOnUnkeying(ctx context.Context) {
	if s.unkeyError != nil {
		s.station.log.Error(fmt.Sprintf("cannot unkey, so check that the radio is not transmitting: %v", s.unkeyError))
	}
	for s.unkeyError != nil && !s.station.queue.isClosed() && blocking.Sleep(ctx, unkeyRetry) == nil {
		s.unkey()
	}
}

// ignoresItself reports whether our own signal must be kept from the clients.
func (s *sender) ignoresItself() bool { return !s.Unheard && !s.station.Access().FullDuplex }

// play sends samples, which the caller has appended to t.samples[:0].
func (t *transmission) play(ctx context.Context, samples []float32) error {
	for i := range samples {
		samples[i] *= t.Gain
	}
	t.samples = samples
	t.length += t.playTime(samples)
	t.playedBy = time.Now().Add(t.unplayed() + t.playTime(samples))
	return t.outputError(t.Output.Write(ctx, samples))
}

// unplayed is how far the samples so far are ahead of what is heard.
func (s *sender) unplayed() time.Duration { return max(0, min(time.Until(s.playedBy), longestPipe)) }

func (t *transmission) playTime(samples []float32) time.Duration {
	return playTime(len(samples), t.Output.Rate())
}

// brokenFile marks the failure of an output that cannot come back.
type brokenFile struct{ error }

func (t *transmission) outputError(err error) error {
	if _, isPaced := t.Output.(*paced); err != nil && !isCancelled(err) && (isPaced || !t.Output.RealTime()) {
		return brokenFile{err}
	}
	return err
}
