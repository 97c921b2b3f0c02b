package link

import (
	"time"

	"markspace/internal/ax25"
)

// A call is a link on its way up, from our side.
//
// With version 2.0, a SABM and its UA are all. With version 2.2, a SABME is
// followed by an XID, and an older station may refuse or mishandle either. No
// data moves until that is settled, so the call can always start afresh.
type call struct {
	stage      stage
	called     bool          // anything has been sent
	calls      int           // SABM or SABME frames that may each open a link
	answeredAt time.Duration // when the first UA came
	staleUntil time.Duration // see mayBeStale
	mixed      bool          // both SABM and SABME have been on the air
	refused    bool          // it has refused our SABME, or taken that for a SABM
	restarts   int
	postponed  []ax25.Frame // heard while negotiating
}

type stage int

const (
	dialling    stage = iota // SABM or SABME, until UA
	negotiating              // after SABME: XID, or a poll for a station that cannot take that
	checking                 // after mixed calls: a poll, since a UA does not say which it answers
	clearing                 // DISC, to end what an attempt has left at the other end
)

const (
	// silentTries is how often a SABME or XID goes unanswered before we do without.
	// With a tenth of all frames lost, under one call in a hundred does so needlessly.
	silentTries = 3

	// maxRestarts allows for one station that is wrong about both XID and the modulus.
	maxRestarts = 2
)

func (l *Link) callKind() ax25.Kind {
	if l.Extended {
		return ax25.SABME
	}
	return ax25.SABM
}

// nextCallFrame makes the command of the present stage, which is then sent.
func (l *Link) nextCallFrame() ax25.Frame {
	l.called = true
	switch {
	case l.stage == negotiating && l.mux.sendsXID(l.Remote):
		frame := l.frame(ax25.XID, command, true)
		frame.Info = l.mux.ourTerms().Bytes()
		return frame
	case l.stage == negotiating, l.stage == checking:
		return l.frame(ax25.RR, command, true)
	case l.stage == clearing:
		return l.frame(ax25.DISC, command, true)
	}
	l.calls++
	return l.frame(l.callKind(), command, true)
}

func (l *Link) enter(next stage) {
	l.staleUntil = max(l.staleUntil, l.mux.clock+time.Duration(l.tries)*l.answerTime())
	l.stage, l.tries, l.oweCommand = next, 0, true
}

// mayBeStale reports whether an answer that comes now may be one to an earlier
// stage. A slow station's last answer is as far behind its first as our commands were apart.
func (l *Link) mayBeStale() bool { return l.tries == 0 || l.mux.clock < l.staleUntil }

func (l *Link) receiveConnecting(frame ax25.Frame) {
	switch {
	case frame.Kind == ax25.UI:
	case l.stage == negotiating:
		l.receiveNegotiating(frame)
	case l.stage == clearing:
		l.receiveClearing(frame)
	case frame.Kind == ax25.SABM, frame.Kind == ax25.SABME:
		l.receiveCrossingCall(frame)
	case frame.Kind.IsNumbered():
		// Its UA may have been lost, and DM would end the link that it thinks it has.
		if l.mixed {
			l.checkModulus(frame)
		}
	case frame.Kind == ax25.UA && l.tries > 0 && l.stage == dialling:
		l.answered(l.Extended)
	case frame.Kind == ax25.FRMR, frame.Kind == ax25.DM && (frame.Poll || frame.Version1): // any other DM belongs to an earlier link
		l.receiveRefusal(frame.Kind)
	default:
		l.mux.answerUnlinked(frame)
	}
}

// receiveCrossingCall takes a call from the station that we are calling. If the
// two differ, both must come down to version 2.0.
func (l *Link) receiveCrossingCall(frame ax25.Frame) {
	if frame.Kind == ax25.SABME && !l.Extended {
		l.mixed = true
		l.mux.answerUnlinked(frame)
		return
	}
	if frame.Kind == ax25.SABM && l.Extended {
		l.fallBack()
	}
	l.Via = returnPath(frame)
	l.mux.answer(frame, ax25.UA)
	l.answered(false)
}

// receiveRefusal takes FRMR or DM. To a SABME, the standard has an old station
// send the first, but a KPC-3+ sends the second, as a busy station does.
func (l *Link) receiveRefusal(kind ax25.Kind) {
	switch {
	case l.mayBeStale():
	case l.Extended:
		l.refused, l.calls = true, l.calls-1
		l.fallBack()
	case kind == ax25.FRMR:
	case l.stage == checking: // the UA was not for a link that still stands
		l.restart(false)
	default:
		l.end(ErrRefused)
	}
}

func (l *Link) fallBack() {
	l.Extended, l.mixed = false, true
	l.enter(dialling)
}

// takeSilenceForAnswer goes on without what the other station ignores, as a
// TM-D710 does a SABME. It reports whether it did.
func (l *Link) takeSilenceForAnswer() bool {
	switch {
	case l.tries < silentTries && !l.exhausted(l.tries):
		return false
	case l.stage == negotiating && l.mux.sendsXID(l.Remote):
		l.mux.peer(l.Remote).noXID = true
		l.enter(negotiating)
	case l.stage == negotiating:
		l.restart(false)
	case l.stage == dialling && l.Extended && l.restarts == 0:
		l.fallBack()
	default:
		return false
	}
	return true
}

// answered follows the other station's consent to a link.
func (l *Link) answered(negotiate bool) {
	l.answeredAt = l.mux.clock
	switch {
	case negotiate:
		l.enter(negotiating)
	case l.mixed && !l.version1:
		l.enter(checking)
	default:
		l.comeUp()
	}
}

func (l *Link) comeUp() {
	switch other := l.mux.peer(l.Remote); {
	case l.Extended:
		other.version = version22
	case l.refused:
		other.version = version20
	case l.mixed:
		other.version = versionUnknown // our SABME frames may only have been lost
	}
	l.holdIfCallsAreLeft()
	l.open()
	l.mux.OnChange(l)
	for _, frame := range l.postponed {
		l.receive(frame)
	}
	l.postponed = nil
}
