package link

import (
	"slices"

	"markspace/internal/ax25"
)

// maxPostponed holds the widest window and its polls. More count as lost.
const maxPostponed = ax25.ExtendedModulus

// checkModulus takes a numbered frame after mixed calls, read as modulo 8. The
// other station may have taken our SABME although we never heard its UA, and Dire
// Wolf then answers a SABM and still counts modulo 128.
func (l *Link) checkModulus(frame ax25.Frame) {
	switch {
	case looksExtended(frame):
		l.restart(l.mux.allows22(l.Remote))
	case frame.Kind == ax25.I && frame.PID <= 1: // it may yet be a second control byte, with N(R) 0
	case l.stage == checking:
		l.comeUp()
		l.receive(frame)
	}
}

// looksExtended takes a second look at a frame that has been read as modulo 8.
func looksExtended(frame ax25.Frame) bool {
	inferred, _ := ax25.Parse(frame.Bytes()) // it has been parsed before
	return inferred.Extended
}

// receiveNegotiating takes a frame while our XID, or the poll in its place, is unanswered.
func (l *Link) receiveNegotiating(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.XID:
		l.receiveTerms(frame)
	case ax25.SABM, ax25.SABME: // Linux resets the link at any frame that it does not know
		l.mux.answer(frame, ax25.UA)
		l.restartWithoutXID()
	case ax25.FRMR, ax25.DM:
		l.restartWithoutXID()
	case ax25.DISC: // perhaps only because it has said all that it had to say
		l.mux.peer(l.Remote).noXID = true
		l.comeUp()
		l.receive(frame)
	default:
		l.postpone(frame)
	}
}

// postpone keeps a frame for when the link is up, which the answer to a poll brings about.
func (l *Link) postpone(frame ax25.Frame) {
	switch numbered := frame.Kind.IsNumbered(); {
	case numbered && (!frame.Extended || frame.NR != 0):
		l.refused = true // it has taken our SABME for a SABM
		l.restart(false)
	case numbered && frame.Response && frame.Poll:
		l.comeUp()
		l.receive(frame)
	case len(l.postponed) < maxPostponed:
		frame.Info = slices.Clone(frame.Info)
		l.postponed = append(l.postponed, frame)
	}
}

func (l *Link) receiveTerms(frame ax25.Frame) {
	theirs, _ := ax25.ParseParameters(frame.Info)
	if theirs.Options&(ax25.OptionModulo8|ax25.OptionModulo128) == ax25.OptionModulo8 {
		l.refused = true
		l.restart(false)
		return
	}
	l.receiveXID(frame)
	if l.comeUp(); l.hold.running && frame.Response {
		l.heardAfterCalls()
	}
}

func (l *Link) restartWithoutXID() {
	l.mux.peer(l.Remote).noXID = true
	l.restart(l.restarts == 0) // a second time, XID was not the trouble
}

// restart ends the link that the other station has, and calls again. Its program
// then greets us anew, whereas a mere reset could lose what it has sent.
func (l *Link) restart(extended bool) {
	if l.restarts++; l.restarts > maxRestarts {
		l.fail(ErrReset)
		return
	}
	l.Extended, l.mixed, l.postponed = extended, !extended, nil
	l.calls = 1        // the UA to a DISC may be taken for that to a call
	l.confirmed = true // so a call from the other end means that the old link has outlived this
	l.enter(clearing)
}

func (l *Link) receiveClearing(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.SABM, ax25.SABME: // it will heed no DISC until its reset is answered
		l.mux.answer(frame, ax25.UA)
	case ax25.UA, ax25.DM:
		if !l.mayBeStale() {
			l.enter(dialling)
		}
	}
}
