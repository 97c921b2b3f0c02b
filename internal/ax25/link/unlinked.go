package link

import (
	"slices"

	"markspace/internal/ax25"
)

// maxReplies bounds the answers that wait for a clear channel.
const maxReplies = 2 * maxLinks

// Why a frame is rejected: the W and Z bits of FRMR, in section 2.3.4.3.3.
const (
	unknownControl = 0x01
	badNumber      = 0x08
)

// receiveUnlinked takes a frame for one of our call signs that belongs to no link.
func (m *Mux) receiveUnlinked(frame ax25.Frame) {
	extended := frame.Kind == ax25.SABME && m.allows22(frame.From)
	if frame.Kind != ax25.SABM && !extended || frame.Response {
		m.answerUnlinked(frame)
		return
	}
	link := &Link{Local: frame.To, Remote: frame.From, Via: returnPath(frame), Incoming: true, Extended: extended, mux: m, version1: frame.Version1}
	link.terms = m.takeEarlyTerms(frame.From)
	if err := m.offer(link); err != nil {
		m.answer(frame, ax25.DM)
		link.opened = false
		link.end(err)
		return
	}
	m.answer(frame, ax25.UA)
	m.OnChange(link)
}

func (m *Mux) offer(link *Link) error {
	if m.Count() >= maxLinks {
		return errTooMany
	}
	link.open()
	for _, listener := range m.listeners {
		if listener.Answers(link.Local) && listener.Accept(link) {
			m.links = append(m.links, link)
			return nil
		}
	}
	return errNotTaken
}

// answerUnlinked answers any command but a call, as a station that is not connected.
func (m *Mux) answerUnlinked(frame ax25.Frame) {
	switch {
	case frame.Response:
	case frame.Kind == ax25.DM, frame.Kind == ax25.UA, frame.Kind == ax25.FRMR: // version 1 does not mark them as responses
	case frame.Kind == ax25.SABME:
		// Version 2.2 takes FRMR as the sign of an older station, and calls again with SABM.
		m.reply(frameReject(frame, unknownControl, 0, 0))
	case frame.Kind == ax25.XID && m.allows22(frame.From):
		m.answerEarlyXID(frame)
	case frame.Kind == ax25.TEST:
		echo := responseTo(frame, ax25.TEST)
		if len(frame.Info) <= MaxInfoBytes {
			echo.Info = slices.Clone(frame.Info)
		}
		m.reply(echo)
	case frame.Poll, frame.Kind == ax25.DISC:
		m.answer(frame, ax25.DM)
	}
}

func (m *Mux) answer(frame ax25.Frame, kind ax25.Kind) { m.reply(responseTo(frame, kind)) }

// reply queues an answer, in place of any like it that is still waiting.
func (m *Mux) reply(frame ax25.Frame) {
	m.replies = slices.DeleteFunc(m.replies, func(other ax25.Frame) bool {
		return other.From == frame.From && other.To == frame.To && other.Kind == frame.Kind
	})
	if len(m.replies) < maxReplies {
		m.replies = append(m.replies, frame)
	}
}

// responseTo makes an answer that goes back the way the frame came.
func responseTo(frame ax25.Frame, kind ax25.Kind) ax25.Frame {
	return ax25.Frame{From: frame.To, To: frame.From, Via: ax25.Path(returnPath(frame)), Kind: kind, Response: true, Poll: isPoll(frame)}
}

// frameReject makes the FRMR for a frame. It reports our V(S) and V(R).
func frameReject(frame ax25.Frame, reason byte, sending, expected uint8) ax25.Frame {
	const wasResponse = 0x10
	state := expected<<5 | sending<<1
	if frame.Response {
		state |= wasResponse
	}
	reject := responseTo(frame, ax25.FRMR)
	reject.Info = []byte{frame.Control(), state, reason}
	return reject
}

func returnPath(frame ax25.Frame) (via []ax25.Address) {
	for _, hop := range slices.Backward(frame.Via) {
		via = append(via, hop.Address)
	}
	return via
}
