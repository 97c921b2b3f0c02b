package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"markspace/internal/base/notice"
	"markspace/modem"
)

const (
	// PacketTimeout is the longest transmission of anything but text, unless a Transmitter says otherwise.
	PacketTimeout = 2 * time.Minute
	textTimeout   = 10 * time.Minute

	// An output counts as stalled once it is stallGrace behind the audio, which
	// is more than the latency of a networked sink, plus slowClock of the audio's
	// length, which is twice the error of the worst cards.
	stallGrace, slowClock = 3 * time.Second, 0.02

	// longestWrite is the most audio that an output is given at once, and so
	// the most that can still be on its way into a pipe after a stop.
	longestWrite = 100 * time.Millisecond

	// longestPipe is more audio than a pipe and its player can hold between them.
	longestPipe = 15 * time.Second

	// unkeyRetry is the pause between tries to unkey a radio that does not answer.
	unkeyRetry = time.Second
	// lastUnkeying is how long those tries may hold up the end of the program.
	lastUnkeying = 3 * time.Second
	// trafficPatience is how long traffic waits for such a radio: time to replug a cable.
	// Hours of beacons must not go out when it is back.
	trafficPatience = 10 * time.Second
)

// The lasting faults that a sender raises.
const sendingFault, unkeyingFault, channelFault = "sending", "unkeying", "busy channel"

var (
	errStalled = errors.New("the audio output has stalled, so the transmission is cut short; check the card, or the program that reads it")
	errUnread  = errors.New("nothing reads the audio output, so the radio is not keyed; check the program that plays it")
	errNoMore  = errors.New("the queue is closed and empty")
)

// A sender makes one transmission after another from its radio's
// queue, and is the only code that keys.
type sender struct {
	Transmitter
	radio      *Radio
	keyed      atomic.Bool
	playing    atomic.Bool // keying has worked, and the audio is not over
	stuck      atomic.Bool // unkeyError is set
	unkeyError error       // why the radio may still be keyed
	holds      map[token]bool
	failing    bool // sendingFault stands

	samples  []float32
	playedBy time.Time     // when a player that keeps real time will be through the samples so far
	replaced map[rune]bool // characters already reported as lacking
}

func newSender(radio *Radio, transmitter Transmitter) *sender {
	if transmitter.PTT != nil && !transmitter.Output.RealTime() {
		transmitter.Output = &paced{Output: transmitter.Output}
	}
	if transmitter.Rig == nil {
		transmitter.Rig = NewRig()
	}
	transmitter.Rig.radios = append(transmitter.Rig.radios, radio)
	return &sender{Transmitter: transmitter, radio: radio, holds: map[token]bool{}, replaced: map[rune]bool{}}
}

// run sends until the queue is closed and empty, or ctx ends. A card or PTT
// that fails costs the waiting traffic but not the station, since it may come
// back. A file or pipe that fails will not.
func (s *sender) run(ctx context.Context) error {
	for {
		err := s.serveNext(ctx)
		ends := ctx.Err() != nil || errors.Is(err, errNoMore)
		_, broken := errors.AsType[brokenFile](err)
		if err != nil && !ends && !broken && !errors.Is(err, context.Canceled) {
			s.failing = true
			notice.Raise(s.radio.log, sendingFault, s.dropAll(err.Error()))
		}
		s.giveBack(s.Rig.output)
		// What is queued while this waits has not failed, and stays for a while.
		s.insistOnUnkeying()
		if s.giveBack(s.Rig.turn); ends {
			return ctx.Err()
		} else if broken {
			return err
		}
	}
}

// dropAll empties the queue, and returns the message that tells of it.
func (s *sender) dropAll(cause string) string {
	if dropped := s.radio.queue.clear(); !dropped.empty() {
		return cause + "; " + dropped.String() + " not sent"
	}
	return cause
}

// serveNext waits for a request, and makes the transmission that starts with it.
func (s *sender) serveNext(ctx context.Context) error {
	abortable, cancel := s.radio.queue.interruptible(ctx)
	defer cancel()
	first, found := s.radio.queue.peek(abortable, nil)
	if !found {
		return cmp.Or(abortable.Err(), errNoMore)
	}
	if first.kind == releaseKey {
		if key, found := s.radio.queue.take(abortable, first.settings); found {
			key.finish(true)
		}
		return nil
	}
	if first.kind == sendTest {
		return (&transmission{sender: s, stopping: ctx, settings: first.settings}).sendTest(abortable)
	}
	transmitter, err := s.NewTransmitter(*first.settings, s.Output.Rate())
	if err != nil {
		return err
	}
	framer, isPacket := transmitter.(modem.FrameTransmitter)
	if err = s.awaitTurn(abortable); err == nil && isPacket {
		err = s.awaitChannel(abortable, first.writer.relays)
	}
	if err != nil || !s.radio.queue.startsWith(first.settings) { // it may have been cleared meanwhile
		return err
	}
	t := &transmission{sender: s, stopping: ctx, settings: first.settings}
	if isPacket {
		t.timeout = cmp.Or(s.Timeout, PacketTimeout)
		return t.sendFrames(abortable, framer)
	}
	t.timeout = cmp.Or(s.Timeout, textTimeout)
	return t.sendText(abortable, transmitter.(modem.TextTransmitter))
}

// A transmission lasts from keying to unkeying.
type transmission struct {
	*sender
	stopping context.Context // ends with the station, where the working context also ends on Abort
	settings *modem.Settings
	timeout  time.Duration
	length   time.Duration // of the audio so far
	waited   time.Duration // for the output to take and play it
}

// onAir keys the radio, calls send, and lets the audio play out. It unkeys on
// every way out, a panic included. If PTT fails, send is not called.
func (t *transmission) onAir(ctx context.Context, send func(context.Context) error) (err error) {
	defer func() {
		if err == nil && t.failing {
			t.failing = false
			notice.Clear(t.radio.log, sendingFault, "transmitting works again")
		}
	}()
	if err := t.Output.Ready(); isCancelled(err) {
		return errUnread
	} else if err != nil {
		return t.outputError(err)
	}
	if err := ctx.Err(); err != nil { // getting ready can take seconds
		return err
	}
	defer t.unkey()
	t.keyed.Store(true)
	if t.PTT != nil {
		if err := t.PTT.Set(true); err != nil {
			return fmt.Errorf("PTT failed, so nothing was played: %w", err)
		}
	}
	t.playing.Store(true)
	defer t.playing.Store(false)

	ctx, cancel := context.WithTimeout(ctx, t.timeout+stallGrace)
	defer cancel()
	if err = send(ctx); err == nil {
		err = t.unlessStalled(ctx, t.Output.Drain)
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
	s.stuck.Store(s.unkeyError != nil)
	s.keyed.Store(s.unkeyError != nil)
}

// insistOnUnkeying follows each transmission. If unkeying has failed, it keeps trying
// for as long as any radio of the station runs, and a little longer: nothing matters more.
func (s *sender) insistOnUnkeying() {
	if s.unkeyError == nil {
		return
	}
	notice.Raise(s.radio.log, unkeyingFault, fmt.Sprintf("cannot unkey, so check that the radio is not transmitting: %v", s.unkeyError))
	lastEmpty := slices.Repeat([]time.Time{time.Now()}, len(s.Rig.radios))
	for lastRunning := time.Now(); s.unkeyError != nil && time.Since(lastRunning) < lastUnkeying; s.unkey() {
		if slices.ContainsFunc(s.radio.station.radios, func(radio *Radio) bool { return !radio.queue.isClosed() }) {
			lastRunning = time.Now()
		}
		for i, radio := range s.Rig.radios {
			if radio.queue.backlog().empty() {
				lastEmpty[i] = time.Now()
			} else if time.Since(lastEmpty[i]) >= trafficPatience {
				radio.log.Warn(radio.sender.dropAll("PTT still does not work"))
				lastEmpty[i] = time.Now()
			}
		}
		time.Sleep(unkeyRetry)
	}
	if s.unkeyError == nil {
		notice.Clear(s.radio.log, unkeyingFault, "PTT works again, and the radio is unkeyed")
	}
}

// ignoresItself reports whether our own signal must be kept from the clients.
func (s *sender) ignoresItself() bool { return !s.Unheard && !s.radio.Access().FullDuplex }

// play sends samples, which the caller has appended to t.samples[:0].
func (t *transmission) play(ctx context.Context, samples []float32) error {
	for i := range samples {
		samples[i] *= t.Gain
	}
	t.samples = samples
	t.playedBy = time.Now().Add(t.unplayed() + t.playTime(samples))
	for piece := range slices.Chunk(samples, t.Output.Rate()/int(time.Second/longestWrite)) {
		t.length += t.playTime(piece)
		if err := t.unlessStalled(ctx, func(ctx context.Context) error { return t.Output.Write(ctx, piece) }); err != nil {
			return err
		}
	}
	return nil
}

// unlessStalled waits on the output. One in real time may take, in all, little
// longer than the audio lasts; so one that only crawls is caught too.
func (t *transmission) unlessStalled(ctx context.Context, wait func(context.Context) error) error {
	if t.Output.RealTime() {
		allowed := stallGrace + time.Duration(float64(t.length)*(1+slowClock))
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, allowed-t.waited)
		defer cancel()
	}
	began := time.Now()
	err := wait(ctx)
	t.waited += time.Since(began)
	return t.outputError(err)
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
