package identify

import (
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// retuneHz is how far HF packet may lie from a receiver before it gets its own:
	// a twentieth of the data rate.
	retuneHz = 15
	// A receiver of BPSK finds each sender's carrier by itself, and loses nothing within retuneBPSKHz.
	retuneBPSKHz = 60
	// A tentative signal is placed less exactly, and does not move a receiver that is making
	// frames within a shift of it.
	tentativeHz, provenHz = 30, 200
	// replaySeconds covers a frame that began well before it was noticed: the
	// longest lasts 9 seconds, and six may pass between searches.
	replaySeconds = 15
	// After tunableIdleSeconds without a frame, that receiver is not worth its cost.
	// A later search starts it again, with a replay.
	tunableIdleSeconds = 120
)

// A packetListener runs a receiver for each packet mode at its usual tones.
// On HF the tones depend on the radio's dial, so one more 300 Bd receiver goes
// wherever the search points. Only a frame proves that it was right.
type packetListener struct {
	given     modem.Settings
	modes     []modem.Mode
	history   *history
	tracer    *tracer
	announcer *announcer
	traffic   *traffic

	usual         []*packetReceiver // these hear the input itself
	tunable       *packetReceiver
	tunableUsedAt float64         // when it was last moved or made a frame, seconds
	latest        *packetReceiver // the one that made the last frame

	speaking *packetReceiver // the one that is at work
	out      modem.Sink

	recent recentFrames
	held   heldFrame
}

func (p *packetListener) listenAtUsualTones(rate int) error {
	for _, mode := range p.modes {
		s := p.given
		if s.Mode = mode; !mode.IsPacket() || s.Check(rate) != nil {
			continue
		}
		receiver, err := receiverFor(s, rate)
		if err != nil {
			return err
		}
		usual := &packetReceiver{replayed: &replayed{Receiver: receiver, settings: s, pace: 1}, rate: float64(rate)}
		usual.setProven(false)
		p.usual = append(p.usual, usual)
	}
	return nil
}

// receive takes the slice of the input that has just been added to the history.
func (p *packetListener) receive(input []float32, out modem.Sink) {
	for _, receiver := range p.usual {
		p.offer(receiver, input, out)
	}
	if p.tunable != nil {
		p.offer(p.tunable, p.history.latest, out)
		if p.history.now()-p.tunableUsedAt > tunableIdleSeconds {
			p.stopTunable(out)
		}
	}
	p.out = out
	p.release(p.history.now())
}

func (p *packetListener) offer(receiver *packetReceiver, audio []float32, out modem.Sink) {
	if p.standsBy(receiver) {
		receiver.backlog = append(receiver.backlog, audio...)
	} else {
		receiver.hear(audio, p.history.now(), p.sinkFor(receiver, out))
	}
}

// standsBy reports whether a receiver has nothing to do but wait for a burst to end.
func (p *packetListener) standsBy(receiver *packetReceiver) bool {
	return !receiver.proven && !receiver.carrier && p.burstSeconds() > 0 && compete(receiver.settings, p.latest.settings)
}

// compete reports whether one of two signals would drown the other.
func compete(a, b modem.Settings) bool {
	return fillsBand(a.Mode) || fillsBand(b.Mode) || search.Overlap(a.WithDefaults(), b.WithDefaults())
}

// burstSeconds is how much of the latest audio is likely to become a frame, as
// the receiver that made the last one hears a carrier.
func (p *packetListener) burstSeconds() float64 {
	if p.latest == nil || !p.latest.carrier {
		return 0
	}
	seconds := p.history.now() - max(p.latest.carrierAt, p.traffic.lastFrame) + 1.0/slicesPerSecond
	if seconds > longestLeadSeconds+p.latest.secondsFor(longestFrameBits) {
		return 0
	}
	return seconds
}

func (p *packetListener) flush(receiver *packetReceiver, out modem.Sink) {
	receiver.hear(nil, p.history.now(), p.sinkFor(receiver, out))
	receiver.Flush(p)
}

func (p *packetListener) flushUsual(out modem.Sink) {
	for _, receiver := range p.usual {
		p.flush(receiver, out)
	}
	p.release(math.Inf(1))
}

func (p *packetListener) stopTunable(out modem.Sink) {
	if p.tunable != nil {
		p.flush(p.tunable, out)
		p.release(math.Inf(1))
		p.tracer.hide(p.tunable.Receiver)
	}
	if p.latest == p.tunable {
		p.latest = nil
	}
	p.tunable = nil
}

// consider moves the tunable receiver to the strongest signal that may be packet,
// of those found in the audio since start.
func (p *packetListener) consider(signals []search.Signal, start float64, out modem.Sink) {
	first := slices.IndexFunc(signals, func(s search.Signal) bool { return isNarrowPacket(s.Mode) })
	if first < 0 || p.given.MarkHz != 0 || p.given.SpaceHz != 0 || p.given.ToneHz != 0 {
		return
	}
	s := signals[first].Settings
	covers := func(r *packetReceiver) bool { return r != nil && p.covers(r, signals[first]) }
	if covers(p.tunable) || slices.ContainsFunc(p.usual, covers) {
		return
	}
	from := max(min(start, p.history.now()-replaySeconds), p.traffic.replayFrom(s, start))
	if joined, missed, err := p.history.join(s, from); err == nil {
		p.stopTunable(out)
		p.tunable, p.tunableUsedAt = &packetReceiver{replayed: joined, rate: p.history.rate}, p.history.now()
		p.tunable.hear(missed, p.history.now(), p.sinkFor(p.tunable, out))
	}
}

// covers reports whether a signal can be left to a receiver.
func (p *packetListener) covers(receiver *packetReceiver, signal search.Signal) bool {
	s := receiver.settings.WithDefaults()
	switch {
	case s.Mode == modem.BPSK300 && signal.IsTentative():
		return receiver == p.latest && search.Overlap(s, signal.Settings)
	case s.Mode != signal.Mode:
		return false
	case s.Mode == modem.BPSK300:
		return math.Abs(s.ToneHz-signal.ToneHz) <= retuneBPSKHz
	}
	return math.Abs(s.MarkHz-signal.MarkHz) <= p.reachHz(receiver, signal)
}

// reachHz is how far from a receiver a signal may lie and be left to it.
func (p *packetListener) reachHz(receiver *packetReceiver, signal search.Signal) float64 {
	switch {
	case !signal.IsTentative():
		return retuneHz
	case receiver == p.tunable && p.latest == p.tunable:
		return provenHz
	}
	return tentativeHz
}

// status is that of the receiver that made the last frame, unless another hears a carrier.
func (p *packetListener) status() (status modem.Status) {
	if p.latest != nil {
		status = p.latest.Status()
	}
	for _, receiver := range p.usual {
		if other := receiver.Status(); other.Carrier && !status.Carrier {
			status = other
		}
	}
	return status
}

func (p *packetListener) sinkFor(receiver *packetReceiver, out modem.Sink) modem.Sink {
	p.speaking, p.out = receiver, out
	return p
}

// Frame takes one from the receiver that is at work.
func (p *packetListener) Frame(frame modem.Frame) {
	maker := p.speaking
	if frame.Time-frame.Seconds < maker.splicedAt-maker.secondsFor(sameFrameBits) {
		return // it is of a burst that another receiver has copied
	}
	if frame.Time = maker.trueTime(frame.Time); frame.Time > p.held.Time+maker.secondsFor(sameFrameBits) {
		p.release(math.Inf(1))
	}
	if p.mayBeBPSK(maker) {
		p.hold(frame, maker)
	} else {
		p.deliver(frame, maker)
	}
}

// deliver passes on a frame, unless another receiver has done so.
func (p *packetListener) deliver(frame modem.Frame, maker *packetReceiver) {
	if p.recent.isRepeat(frame, maker) {
		return
	}
	if p.latest = maker; p.latest == p.tunable {
		p.tunableUsedAt = p.history.now()
	}
	p.claim(frame, maker)
	p.announcer.announce(maker.settings)
	p.out.Frame(frame)
}

// claim spares the other receivers and the search the burst that held a frame.
func (p *packetListener) claim(frame modem.Frame, maker *packetReceiver) {
	maker.setProven(true)
	start := frame.Time - maker.secondsFor(8*len(frame.Data))
	p.traffic.add(maker.settings, max(min(start, maker.carrierAt), start-longestLeadSeconds), frame.Time)
	for _, other := range append(slices.Clip(p.usual), p.tunable) {
		if other != nil && compete(other.settings, maker.settings) {
			other.skipTo(frame.Time, p.history.now())
		}
	}
}

// Char is never called, as packet receivers make none.
func (p *packetListener) Char(modem.Char) {}
