package identify

import "markspace/modem"

// A shorter gap between two packets is not searched. On FM it would have to hold
// five letters of Morse, and on HF a short frame from a station that is off tune.
const leastFMGapSeconds, leastHFGapSeconds = 2, 1

// traffic keeps track of the packets that have been copied, so that only the
// gaps between them are searched. A packet raises many peaks in the spectrum,
// which would all be examined in vain, again and again.
type traffic struct {
	place     modem.Settings // of the last frame, with defaults; zero before the first
	lastFrame float64        // when it ended, seconds
	closedGap span           // the last one that was long enough
	isPending bool           // that gap has not been searched since it closed
}

// add takes a burst that held a frame.
func (t *traffic) add(place modem.Settings, start, end float64) {
	t.place = place.WithDefaults()
	if t.leavesRoom(start) {
		t.closedGap, t.isPending = span{t.lastFrame, start}, true
	}
	t.lastFrame = max(t.lastFrame, end)
}

func (t *traffic) isFM() bool { return fillsBand(t.place.Mode) }
func (t *traffic) isHF() bool { return isNarrowPacket(t.place.Mode) }

func (t *traffic) hasFrameSince(time float64) bool { return t.lastFrame > max(time, 0) }

// leavesRoom reports whether the gap from the last frame to a time is worth searching.
func (t *traffic) leavesRoom(until float64) bool {
	switch {
	case t.isFM():
		return until-t.lastFrame >= leastFMGapSeconds
	case t.isHF():
		return until-t.lastFrame >= leastHFGapSeconds
	}
	return true
}

// takeClosedGap returns each gap once, after a packet has ended it.
func (t *traffic) takeClosedGap() (gap span, ok bool) {
	ok, t.isPending = t.isPending, false
	return t.closedGap, ok
}

// replayFrom is the earliest time at which a signal that was found in the audio
// since start can have begun, if it could not have shared the channel with a packet.
func (t *traffic) replayFrom(signal modem.Settings, start float64) float64 {
	switch {
	case t.place.Mode == "" || !compete(signal, t.place):
		return 0
	case start < t.closedGap.to:
		return t.closedGap.from
	}
	return t.lastFrame
}
