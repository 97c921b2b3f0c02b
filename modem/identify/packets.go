package identify

import (
	"hash/crc32"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// retuneHz is how far HF packet may lie from a receiver before it gets its own.
	retuneHz = 15
	// A hunch is vaguer, and does not move a receiver that is making frames nearby.
	hunchHz, provenHz = 30, 200
	// replaySeconds covers a frame that began well before it was noticed.
	replaySeconds = 15
	// After roamSeconds without a frame, that receiver is not worth its cost.
	roamSeconds = 120
	// Two receivers that report equal bytes within sameFrameSeconds heard one frame.
	sameFrameSeconds = 0.2
	// mostRecentFrames is more than fit into the history at 300 Bd.
	mostRecentFrames = 64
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
	bursts    burstEraser

	usual        []*latecomer // these hear the input itself
	roamer       *latecomer
	roamerNeeded float64    // when it was last moved or made a frame, seconds
	latest       *latecomer // the one that made the last frame

	speaking *latecomer // the one that is at work
	out      modem.Sink

	recent     [mostRecentFrames]frameStamp // at 300 Bd
	nextRecent int
}

type frameStamp struct {
	time     float64
	checksum uint32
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
		p.usual = append(p.usual, &latecomer{Receiver: receiver, settings: s, pace: 1})
	}
	return nil
}

func (p *packetListener) receive(input, thinned []float32, out modem.Sink) {
	var carrier bool
	for _, receiver := range p.usual {
		receiver.Receive(input, p.sinkFor(receiver, out))
		carrier = carrier || fillsBand(receiver.settings.Mode) && receiver.Status().Carrier
	}
	p.bursts.watch(carrier)
	if p.roamer != nil {
		p.roamer.Receive(thinned, p.sinkFor(p.roamer, out))
		if p.history.now()-p.roamerNeeded > roamSeconds {
			p.stopRoamer(out)
		}
	}
}

func (p *packetListener) flushUsual(out modem.Sink) {
	for _, receiver := range p.usual {
		receiver.Flush(p.sinkFor(receiver, out))
	}
}

func (p *packetListener) stopRoamer(out modem.Sink) {
	if p.roamer != nil {
		p.roamer.Flush(p.sinkFor(p.roamer, out))
		p.tracer.hide(p.roamer.Receiver)
	}
	if p.latest == p.roamer {
		p.latest = nil
	}
	p.roamer = nil
}

// consider moves the roaming receiver to the strongest signal that may be packet,
// of those found in the audio since start.
func (p *packetListener) consider(signals []search.Signal, start float64, out modem.Sink) {
	first := slices.IndexFunc(signals, func(s search.Signal) bool { return s.Mode == modem.AFSK300 })
	if first < 0 || p.given.MarkHz != 0 || p.given.SpaceHz != 0 {
		return
	}
	s := signals[first].Settings
	covers := func(l *latecomer) bool {
		return l != nil && l.settings.Mode == s.Mode && math.Abs(l.settings.WithDefaults().MarkHz-s.MarkHz) <= p.reachHz(l, signals[first])
	}
	if covers(p.roamer) || slices.ContainsFunc(p.usual, covers) {
		return
	}
	if joined, missed, err := p.history.join(s, min(start, p.history.now()-replaySeconds)); err == nil {
		p.stopRoamer(out)
		p.roamer, p.roamerNeeded = joined, p.history.now()
		joined.Receive(missed, p.sinkFor(joined, out))
	}
}

// reachHz is how far from a receiver a signal may lie and be left to it.
func (p *packetListener) reachHz(receiver *latecomer, signal search.Signal) float64 {
	switch {
	case !signal.IsHunch():
		return retuneHz
	case receiver == p.roamer && p.latest == p.roamer:
		return provenHz
	}
	return hunchHz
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

func (p *packetListener) sinkFor(receiver *latecomer, out modem.Sink) modem.Sink {
	p.speaking, p.out = receiver, out
	return p
}

// Frame passes on a frame, unless the other 300 Bd receiver has done so.
func (p *packetListener) Frame(frame modem.Frame) {
	frame.Time = p.speaking.trueTime(frame.Time)
	if frame.Mode == modem.AFSK300 && p.isRepeat(frameStamp{frame.Time, crc32.ChecksumIEEE(frame.Data)}) {
		return
	}
	if p.latest = p.speaking; p.latest == p.roamer {
		p.roamerNeeded = p.history.now()
	}
	if fillsBand(frame.Mode) {
		p.bursts.erase(frame, p.speaking.settings.WithDefaults().Baud)
	}
	p.announcer.announce(p.speaking.settings)
	p.out.Frame(frame)
}

// Char is never called, as packet receivers make none.
func (p *packetListener) Char(modem.Char) {}

func (p *packetListener) isRepeat(stamp frameStamp) bool {
	for _, earlier := range p.recent {
		if earlier.checksum == stamp.checksum && math.Abs(earlier.time-stamp.time) < sameFrameSeconds {
			return true
		}
	}
	p.recent[p.nextRecent] = stamp
	p.nextRecent = (p.nextRecent + 1) % mostRecentFrames
	return false
}
