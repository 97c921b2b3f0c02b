package identify

import (
	"bytes"
	"hash/crc32"
	"math"
	"slices"

	"markspace/modem"
)

const (
	// Two receivers that report equal bytes within sameFrameBits heard one frame,
	// as the shortest takes twice that long.
	sameFrameBits = 60
	// mostRecentFrames is more than fit into the history at 300 Bd.
	mostRecentFrames = 64
	// heldBits are enough for a receiver of BPSK to finish a frame.
	heldBits = 64
)

// recentFrames keep two receivers from both reporting one frame.
type recentFrames struct {
	stamps [mostRecentFrames]frameStamp
	next   int
}

type frameStamp struct {
	start, end float64 // seconds
	checksum   uint32
	maker      *packetReceiver
}

// coincides reports whether two frames end together, or one lies within the other. One
// receiver may have read a whole block of FX.25, and the other only the frame inside it.
func (s frameStamp) coincides(other frameStamp, within float64) bool {
	shared := min(s.end, other.end) - max(s.start, other.start)
	return math.Abs(s.end-other.end) < within || shared > min(s.end-s.start, other.end-other.start)/2
}

// isRepeat notes a frame, and reports whether another receiver has made it.
func (r *recentFrames) isRepeat(frame modem.Frame, maker *packetReceiver) bool {
	stamp := frameStamp{frame.Time - frame.Seconds, frame.Time, crc32.ChecksumIEEE(frame.Data), maker}
	for _, earlier := range r.stamps {
		if earlier.checksum == stamp.checksum && earlier.maker != stamp.maker && earlier.coincides(stamp, maker.secondsFor(sameFrameBits)) {
			return true
		}
	}
	r.stamps[r.next], r.next = stamp, (r.next+1)%mostRecentFrames
	return false
}

// A heldFrame waits for a receiver of BPSK. Each reversal of the phase throws energy to the
// side of the carrier, so a receiver of AFSK can copy strong BPSK, and would give it the wrong name.
type heldFrame struct {
	modem.Frame
	maker *packetReceiver
}

// mayBeBPSK reports whether a receiver of BPSK hears a carrier where one of AFSK has made a frame.
func (p *packetListener) mayBeBPSK(maker *packetReceiver) bool {
	s := maker.settings.WithDefaults()
	return s.MarkHz != 0 && slices.ContainsFunc(append(slices.Clip(p.usual), p.tunable), func(r *packetReceiver) bool {
		if r == nil || !r.carrier {
			return false
		}
		rival := r.settings.WithDefaults()
		return rival.ToneHz != 0 && rival.Baud == s.Baud && compete(rival, s)
	})
}

// hold makes a frame wait. There is room for one, so a different one that is waiting goes now.
func (p *packetListener) hold(frame modem.Frame, maker *packetReceiver) {
	if !bytes.Equal(p.held.Data, frame.Data) {
		p.release(math.Inf(1))
	}
	p.held = heldFrame{frame, maker}
}

// release passes on the frame that is held, if its wait is over by a time.
func (p *packetListener) release(now float64) {
	if held := p.held; held.maker != nil && held.Time+held.maker.secondsFor(heldBits) < now {
		p.held = heldFrame{}
		p.deliver(held.Frame, held.maker)
	}
}
