package link

import (
	"slices"

	"markspace/internal/ax25"
)

// receiveNumbered takes an I or supervisory frame on a link that is up.
func (l *Link) receiveNumbered(frame ax25.Frame) {
	if !l.confirmed && !l.Extended && frame.Kind == ax25.I && frame.PID == 0 && looksExtended(frame) {
		// Our SABM has only reset a link modulo 128 that we have forgotten.
		l.mux.peer(l.Remote).version = version22
		l.fail(ErrReset)
		return
	}
	count := l.distance(l.acked, frame.NR)
	if count > l.numbered || frame.Extended != l.Extended {
		l.receiveBadNumber(frame)
		return
	}
	l.confirmed, l.lastHeard = true, l.mux.clock
	poll, final := l.pollOrFinal(frame)
	if l.hold.running && (count > 0 || final) {
		l.heardAfterCalls()
	}
	if poll {
		l.oweFinal, l.nextDoubtfulPoll = true, l.mux.clock+l.answerTime()
	}
	// The caller chooses the path. If that was we, we keep it until a poll or a
	// repeat says that we may not be heard.
	if isPoll(frame) || frame.Kind == ax25.I && (l.Incoming || frame.NS != l.expected) {
		l.followPath(frame)
	}
	if frame.Kind != ax25.SREJ || final { // otherwise SREJ says nothing of earlier frames
		l.acknowledge(count)
	}
	if frame.Kind == ax25.I {
		l.receiveData(frame)
	} else {
		l.receiveStatus(frame, final)
	}
}

// receiveBadNumber takes a frame whose N(R) fits nothing that is outstanding.
// One that was right a moment ago is a late copy. Any other acknowledges what
// we never sent, so the two ends are out of step.
func (l *Link) receiveBadNumber(frame ax25.Frame) {
	switch {
	case l.mux.clock < l.lateUntil[frame.NR]:
	case l.Extended:
		if !l.confirmed {
			l.mux.peer(l.Remote).version = version20 // it may have taken our SABME for a SABM
		}
		l.fail(ErrOutOfStep)
	default:
		l.mux.reply(frameReject(frame, badNumber, l.nextNumber(), l.expected))
		l.end(ErrOutOfStep)
	}
}

// pollOrFinal tells whether a frame demands an answer, or is one.
//
// Version 1 marks neither commands nor responses, and need not set the final
// bit. So any status answers our poll. An unasked one with the bit set is
// answered too, but not twice running, or each answer might draw the next.
func (l *Link) pollOrFinal(frame ax25.Frame) (poll, final bool) {
	switch {
	case !frame.Version1 || frame.Kind == ax25.I:
		return isPoll(frame), frame.Poll && frame.Response
	case l.polling:
		return false, true
	}
	return frame.Poll && l.mux.clock >= l.nextDoubtfulPoll, false
}

// acknowledge forgets the packets that the other station now has.
func (l *Link) acknowledge(count int) {
	if count == 0 {
		return
	}
	for range count {
		l.lateUntil[l.acked] = l.mux.clock + 2*l.answerTime()
		l.acked = l.after(l.acked, 1)
	}
	l.outbox = l.outbox[count:]
	l.next, l.numbered = max(l.next-count, 0), l.numbered-count
	l.tries, l.stalls, l.lastMoved = 0, 0, l.mux.clock
	if l.numbered == 0 {
		l.polling, l.oweCommand = false, false // nothing is left to ask about
	}
	l.answerTimer.stop()
}

func (l *Link) receiveStatus(frame ax25.Frame, final bool) {
	kind, wasBusy := frame.Kind, l.remoteBusy
	l.remoteBusy = kind == ax25.RNR
	answersPoll := l.polling && final
	if answersPoll {
		l.polling, l.oweCommand, l.tries = false, false, 0
	}
	if kind == ax25.SREJ && l.Extended {
		l.receiveSREJ(frame)
	} else if answersPoll || kind == ax25.REJ || kind == ax25.SREJ || wasBusy && !l.remoteBusy {
		if repeats := l.goBack(); repeats && !wasBusy && !l.remoteBusy {
			l.stalls++
		}
	}
}

// goBack sends again from the first frame that the other station lacks, unless
// that is still on its way. A needless copy would draw a REJ, which would draw
// the next copy, and so on for as long as there is data.
func (l *Link) goBack() (repeats bool) {
	l.answerTimer.stop()
	if repeats = l.next > 0 && !l.onItsWay(l.outbox[0]); repeats {
		l.next = 0
	}
	return repeats
}

func (l *Link) onItsWay(packet *outgoing) bool {
	return packet.queued > 0 || l.mux.lastTick.Before(packet.earliest)
}

func (l *Link) receiveData(frame ax25.Frame) {
	l.ackTimer.start(l.mux.clock, l.mux.Params.AckDelay)
	packet := Packet{frame.PID, slices.Clone(frame.Info)}
	delivered := !l.busy && l.inDoubt() && l.receiveInDoubt(frame.NS, packet)
	if l.state != Connected {
		return
	}
	if frame.NS != l.expected && l.mayReorder() {
		l.keepAhead(l.distance(l.expected, frame.NS), packet)
		return
	}
	if l.busy && !delivered || frame.NS != l.expected {
		// One REJ for each gap: each would make it send the whole window again.
		l.oweReject = l.oweReject || !l.missing
		l.missing = true
		return
	}
	l.expected = l.after(l.expected, 1)
	l.missing, l.oweReject = false, false
	if !delivered {
		l.deliver(packet)
	}
	l.deliverAhead()
}

// deliver gives a packet to the reader, who may fall two full windows behind
// before the other station is told to pause.
func (l *Link) deliver(packet Packet) {
	if packet.PID == ax25.SegmentPID && (l.Extended || l.terms.Options != 0) {
		var err error
		if packet.PID, packet.Data, err = l.segments.Add(packet.Data); err != nil {
			l.fail(ErrSegments)
		}
		if err != nil || l.segments.Unfinished() {
			return
		}
	}
	l.inbox = append(l.inbox, packet)
	l.busy = len(l.inbox) >= 2*min(l.modulus()-1, MaxExtendedWindow)
}
