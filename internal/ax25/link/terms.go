package link

import (
	"cmp"
	"time"

	"markspace/internal/ax25"
)

const (
	// usualExtendedWindow is the standard's default for k.
	usualExtendedWindow = 32

	// longestBurst narrows that on a slow channel, where 32 frames would keep
	// other stations waiting for minutes. It is what four take at 300 Bd.
	longestBurst = 31 * time.Second

	selectiveOptions = ax25.OptionSREJ | ax25.OptionMultiSREJ
)

// extendedWindow is our window on a link with selective reject.
func (m *Mux) extendedWindow() int {
	switch {
	case m.Params.ExtendedWindow > 0:
		return m.Params.ExtendedWindow
	case m.Params.Window < DefaultParams.Window: // the operator wants short transmissions
		return m.Params.Window
	}
	fitting := int(longestBurst / m.airtime(m.Params.PacketBytes+statusFrameBytes))
	return max(m.Params.Window, min(fitting, usualExtendedWindow))
}

// window is how many frames may be unacknowledged. Without selective reject a
// wide one does harm, since each loss has all the rest sent again.
func (l *Link) window() int {
	ours := l.mux.Params.Window
	if l.selective() {
		ours = l.mux.extendedWindow()
	} else if l.Extended {
		ours = cmp.Or(l.mux.Params.ExtendedWindow, ours)
	}
	return min(ours, cmp.Or(l.terms.Window, ours))
}

// infoBytes is the most that one of our frames may hold.
func (l *Link) infoBytes() int {
	return min(max(cmp.Or(l.terms.InfoBytes, MaxInfoBytes), ax25.MinSegmentBytes), MaxInfoBytes)
}

// selective reports whether the other station is known to have SREJ. Linux
// counts modulo 128 without it.
func (l *Link) selective() bool { return l.Extended && l.terms.Options&selectiveOptions != 0 }

// ourTerms are the content of our XID command.
func (m *Mux) ourTerms() ax25.Parameters {
	return ax25.Parameters{
		Options:   ax25.OptionREJ | selectiveOptions | ax25.OptionModulo128,
		InfoBytes: MaxInfoBytes, Window: m.extendedWindow(), AckWait: m.Params.AckWait, Retries: m.Params.Retries,
	}
}

// agree settles on what both stations can do: the smaller frame and window, and
// the greater patience. Modulo 8 has too few numbers for selective reject.
func (m *Mux) agree(theirs ax25.Parameters, extended bool) ax25.Parameters {
	terms := m.ourTerms()
	switch {
	case !extended:
		terms.Options, terms.Window = ax25.OptionModulo8|ax25.OptionREJ, ax25.Modulus-1
	case theirs.Options&ax25.OptionMultiSREJ != 0:
		terms.Options = ax25.OptionModulo128 | ax25.OptionMultiSREJ
	case theirs.Options&ax25.OptionSREJ != 0:
		terms.Options = ax25.OptionModulo128 | ax25.OptionSREJ
	default:
		terms.Options = ax25.OptionModulo128 | ax25.OptionREJ
	}
	terms.InfoBytes = min(terms.InfoBytes, cmp.Or(theirs.InfoBytes, terms.InfoBytes))
	terms.Window = min(terms.Window, cmp.Or(theirs.Window, terms.Window))
	terms.AckWait, terms.Retries = max(terms.AckWait, theirs.AckWait), max(terms.Retries, theirs.Retries)
	return terms
}

// receiveXID takes an XID on a link. One that is malformed counts as empty.
func (l *Link) receiveXID(frame ax25.Frame) {
	theirs, _ := ax25.ParseParameters(frame.Info)
	switch {
	case frame.Response && !l.Extended: // we have sent no command
	case frame.Response:
		l.terms = l.mux.agree(theirs, l.Extended)
	case !l.Extended && !l.mux.allows22(l.Remote):
		l.rejectUnknown(frame) // which version 2.2 takes as the sign of an older station
	default:
		l.terms = l.mux.answerXID(frame, theirs, l.Extended)
	}
}

// answerEarlyXID takes an XID outside a link. BPQ sends one before it calls.
func (m *Mux) answerEarlyXID(frame ax25.Frame) {
	theirs, _ := ax25.ParseParameters(frame.Info)
	m.peer(frame.From).earlyTerms = m.answerXID(frame, theirs, theirs.Options&ax25.OptionModulo128 != 0)
}

func (m *Mux) takeEarlyTerms(remote ax25.Address) (terms ax25.Parameters) {
	caller := m.peer(remote)
	terms, caller.earlyTerms = caller.earlyTerms, ax25.Parameters{}
	return terms
}

func (m *Mux) answerXID(frame ax25.Frame, theirs ax25.Parameters, extended bool) ax25.Parameters {
	terms, answer := m.agree(theirs, extended), responseTo(frame, ax25.XID)
	answer.Info = terms.Bytes()
	m.reply(answer)
	return terms
}
