package link

import (
	"slices"

	"markspace/internal/ax25"
)

// receive takes a frame that the other station has sent on this link.
func (l *Link) receive(frame ax25.Frame) {
	switch l.state {
	case Connecting:
		l.receiveConnecting(frame)
	case Connected:
		l.receiveConnected(frame)
	case Disconnecting:
		l.receiveDisconnecting(frame)
	}
}

func (l *Link) receiveConnecting(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.UA:
		l.open()
	case ax25.SABM: // both called at once
		l.answer(frame, ax25.UA)
		l.open()
	case ax25.DISC:
		l.answer(frame, ax25.DM)
	case ax25.DM:
		if frame.Poll { // without F it belongs to an earlier link
			l.end(ErrRefused)
		}
	}
}

func (l *Link) receiveDisconnecting(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.UA, ax25.DM:
		l.end(nil)
	case ax25.DISC:
		l.answer(frame, ax25.UA)
		l.end(nil)
	case ax25.SABM:
		l.end(nil)
	}
}

func (l *Link) receiveConnected(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.I, ax25.RR, ax25.RNR, ax25.REJ:
		l.receiveNumbered(frame)
	case ax25.SABM:
		if l.confirmed {
			l.end(ErrReset)
			return
		}
		// Our UA was lost, so it has ignored whatever we sent after it.
		l.answer(frame, ax25.UA)
		l.open()
		l.next, l.polling = 0, false
	case ax25.UA:
		if l.confirmed { // it has started counting afresh; earlier, this is only a repeat
			l.fail(ErrReset)
		}
	case ax25.DISC:
		l.answer(frame, ax25.UA)
		l.end(nil)
	case ax25.DM:
		l.end(ErrReset)
	case ax25.FRMR:
		l.fail(ErrReset)
	}
}

func (l *Link) answer(frame ax25.Frame, kind ax25.Kind) {
	l.mux.reply(l.frame(kind, response, frame.Poll))
}

func (l *Link) receiveNumbered(frame ax25.Frame) {
	count := int((frame.NR - l.acked) % ax25.Modulus)
	if count > l.numbered {
		// It acknowledges what we never sent: a late copy of an old frame. If
		// the station is really out of step, our polls will run out.
		return
	}
	l.confirmed, l.lastHeard = true, l.mux.clock
	l.acknowledge(count)
	if frame.Poll && !frame.Response {
		l.oweFinal = true
	}
	if frame.Kind == ax25.I {
		l.receiveData(frame)
	} else {
		l.receiveStatus(frame)
	}
}

// acknowledge forgets the packets that the other station now has.
func (l *Link) acknowledge(count int) {
	if count == 0 {
		return
	}
	l.outbox = l.outbox[count:]
	l.acked = (l.acked + uint8(count)) % ax25.Modulus
	l.next, l.numbered = max(l.next-count, 0), l.numbered-count
	l.tries, l.stalls, l.lastMoved = 0, 0, l.mux.clock
	if l.numbered == 0 {
		l.polling, l.oweCommand = false, false // nothing is left to ask about
	}
	l.answerTimer.stop()
}

func (l *Link) receiveStatus(frame ax25.Frame) {
	wasBusy := l.remoteBusy
	l.remoteBusy = frame.Kind == ax25.RNR
	answersPoll := l.polling && frame.Response && frame.Poll
	if answersPoll {
		l.polling, l.oweCommand, l.tries = false, false, 0
		if l.numbered > 0 && !l.remoteBusy {
			l.stalls++
		}
	}
	if answersPoll || frame.Kind == ax25.REJ || wasBusy && !l.remoteBusy {
		l.goBack()
	}
}

// goBack sends again from the first frame that the other station lacks, unless
// that is still on its way. A needless copy would draw a REJ, which would draw
// the next copy, and so on for as long as there is data.
func (l *Link) goBack() {
	l.answerTimer.stop()
	if l.next > 0 && l.outbox[0].queued == 0 && !l.mux.lastTick.Before(l.outbox[0].earliest) {
		l.next = 0
	}
}

func (l *Link) receiveData(frame ax25.Frame) {
	l.ackTimer.start(l.mux.clock, l.mux.Params.AckDelay)
	if l.busy || frame.NS != l.expected {
		// One REJ for each gap: each would make it send the whole window again.
		l.oweReject = l.oweReject || !l.missing
		l.missing = true
		return
	}
	l.expected = (l.expected + 1) % ax25.Modulus
	l.missing, l.oweReject = false, false
	l.inbox = append(l.inbox, Packet{frame.PID, slices.Clone(frame.Info)})
	l.busy = len(l.inbox) >= maxUnreadFrames
}
