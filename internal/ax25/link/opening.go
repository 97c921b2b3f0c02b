package link

import (
	"bytes"
	"time"
)

// An opening is the start of a link for which we had to call more than once.
//
// A slow station hears every call. It answers the first, greets us, and then
// takes the second, in one of three ways. BPQ goes on counting. Linux counts
// from 0 and repeats its greeting. Dire Wolf counts from 0 and forgets it. An
// acknowledgement of that greeting would put the last out of step, or cover a
// new frame that we never got.
//
// So data is delivered at once, but N(R) stays 0 until no call can be left on
// its way. If another UA has come by then, the station is asked for all its
// frames again, and their content tells which of them are new. Our own frames
// need no such care: they travel behind the calls.
//
// Two losses can still mislead us. If the further UA is lost, we may acknowledge
// by the old count. If a new frame 0 is lost, frame 1 looks like the rest of the
// greeting and is delivered; the link fails when frame 0 shows that it was not.
type opening struct {
	hold    timer         // runs while a call may be left
	prompt  time.Duration // until when a station that is not slow can show that it hears us
	early   []Packet      // delivered and not acknowledged, by N(S)
	guessed bool          // the last of them came after a further UA, with a number that follows on
}

// holdIfCallsAreLeft starts the hold, as a link that we called for comes up.
func (l *Link) holdIfCallsAreLeft() {
	if l.calls > 1 {
		// The last answer is as far behind the first as the calls were apart.
		l.hold.start(l.mux.clock, time.Duration(l.calls)*l.answerTime())
		l.prompt = l.answeredAt + l.mux.Params.AckDelay + l.answerTime()/2
	}
}

// receiveSpareUA takes a UA on a link that is up. Once no call is left, it can
// only be a copy.
func (l *Link) receiveSpareUA() {
	if l.hold.running {
		l.expected, l.guessed = 0, false
	}
}

// heardAfterCalls ends the hold, since the other station has answered a frame
// that we sent after them. If it is slow, a further UA may have been lost.
func (l *Link) heardAfterCalls() {
	if l.mux.clock > l.prompt {
		l.expected = 0
	}
	l.endHold()
}

func (l *Link) endHold() {
	l.hold.stop()
	if len(l.early) > 0 {
		l.ackTimer.start(l.mux.clock, 0)
	}
	if int(l.expected) < len(l.early) {
		l.oweReject, l.missing = true, true
	} else {
		l.early = nil
	}
}

func (l *Link) inDoubt() bool { return l.hold.running || l.early != nil }

// receiveInDoubt delivers a packet if it is new, and reports whether the reader
// now has it.
func (l *Link) receiveInDoubt(number uint8, packet Packet) (delivered bool) {
	index := int(number)
	known := index < len(l.early)
	differs := known && (packet.PID != l.early[index].PID || !bytes.Equal(packet.Data, l.early[index].Data))
	if differs && index == 0 && l.hold.running {
		l.expected = 0 // it counts afresh, whether or not we heard its UA
	}
	switch {
	case differs && number == l.expected && l.guessed:
		l.fail(ErrReset) // the frame that followed on was delivered ahead of this one
		return false
	case differs && number == l.expected, index == len(l.early) && (number == l.expected || l.expected == 0):
		l.guessed = number != l.expected
		l.early = append(l.early[:index], packet)
		l.deliver(packet)
	case differs || !known:
		return false
	}
	if !l.hold.running && number == l.expected && index == len(l.early)-1 {
		l.early = nil
	}
	return true
}
