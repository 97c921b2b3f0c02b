package link

import (
	"slices"

	"markspace/internal/ax25"
)

// receive takes a frame that the other station has sent on this link.
func (l *Link) receive(frame ax25.Frame) {
	if frame.Kind != ax25.UI { // those often come from another program, which is careless of the C bits
		l.version1 = frame.Version1
	}
	switch l.state {
	case Connecting:
		l.receiveConnecting(frame)
	case Connected:
		l.receiveConnected(frame)
	case Disconnecting:
		l.receiveDisconnecting(frame)
	}
}

func (l *Link) receiveDisconnecting(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.UA, ax25.DM:
		l.end(nil)
	case ax25.DISC: // both hung up at once
		l.mux.answer(frame, ax25.UA)
		l.end(nil)
	case ax25.SABM, ax25.SABME:
		l.mux.answer(frame, ax25.DM)
		l.end(nil)
	default:
		l.mux.answerUnlinked(frame)
	}
}

func (l *Link) receiveConnected(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.I, ax25.RR, ax25.RNR, ax25.REJ, ax25.SREJ:
		l.receiveNumbered(frame)
	case ax25.SABM, ax25.SABME:
		l.receiveCall(frame)
	case ax25.UA:
		l.receiveSpareUA()
	case ax25.DISC:
		l.mux.answer(frame, ax25.UA)
		l.HungUp = true
		l.end(nil)
	case ax25.DM:
		l.end(ErrReset)
	case ax25.FRMR:
		l.fail(ErrRejected)
	case ax25.UI:
		l.oweFinal = l.oweFinal || isPoll(frame)
	case ax25.TEST:
		l.mux.answerUnlinked(frame)
	case ax25.XID:
		l.receiveXID(frame)
	default:
		l.rejectUnknown(frame)
	}
}

// rejectUnknown answers as version 2.0 does; version 2.2 has no FRMR. Our numbers
// are still good, so the link lasts unless the other end resets it.
func (l *Link) rejectUnknown(frame ax25.Frame) {
	if !l.Extended {
		l.mux.reply(frameReject(frame, unknownControl, l.nextNumber(), l.expected))
	}
}

// receiveCall takes a call from the station that we are connected to.
func (l *Link) receiveCall(frame ax25.Frame) {
	if l.confirmed || frame.Kind != l.callKind() {
		l.end(ErrReset)
		l.mux.receiveUnlinked(frame)
		return
	}
	// Our UA was lost, so it has ignored whatever we sent after it.
	l.followPath(frame)
	l.mux.answer(frame, ax25.UA)
	l.open()
	l.next, l.polling = 0, false
}

// followPath sends our frames back the way that this one came.
func (l *Link) followPath(frame ax25.Frame) {
	if path := returnPath(frame); !slices.Equal(path, l.Via) {
		l.Via = path
		l.mux.OnChange(l)
	}
}

func isPoll(frame ax25.Frame) bool { return frame.Poll && !frame.Response }
