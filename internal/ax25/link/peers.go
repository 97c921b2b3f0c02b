package link

import (
	"slices"

	"markspace/internal/ax25"
)

// A Policy says when version 2.2 is used.
type Policy int

// The policies. Under the first two, a call with version 2.2 is taken as it comes.
const (
	WhenShown Policy = iota // call with it those stations that have shown that they have it
	Preferred               // call with it all but those that have refused it
	Never
)

// maxPeers is more stations with links than one channel has.
const maxPeers = 256

type version int

const (
	versionUnknown version = iota
	version20
	version22
)

// A peer is what we have learnt of another station, for its next link.
type peer struct {
	address    ax25.Address
	version    version
	noXID      bool            // it has mishandled our XID, or never answered
	earlyTerms ax25.Parameters // settled by its XID, for the call that follows that
}

// peer finds a station's record or makes one, forgetting that used longest ago.
func (m *Mux) peer(address ax25.Address) *peer {
	found := &peer{address: address}
	if i := slices.IndexFunc(m.peers, func(p *peer) bool { return p.address == address }); i >= 0 {
		found = m.peers[i]
		m.peers = slices.Delete(m.peers, i, i+1)
	}
	m.peers = slices.Insert(m.peers[:min(len(m.peers), maxPeers-1)], 0, found)
	return found
}

// noteVersion learns from a frame, whoever it is for. A SABM shows nothing,
// since stations that have version 2.2 send it too.
func (m *Mux) noteVersion(frame ax25.Frame) {
	switch frame.Kind {
	case ax25.SABME:
		m.peer(frame.From).version = version22
	case ax25.XID:
		if offer, _ := ax25.ParseParameters(frame.Info); offer.Options&ax25.OptionModulo128 != 0 {
			sender := m.peer(frame.From)
			sender.version, sender.noXID = version22, false
		}
	}
}

func (m *Mux) allows22(remote ax25.Address) bool {
	return m.Params.Version22 != Never && !slices.Contains(m.Params.Only20, remote)
}

func (m *Mux) callsExtended(remote ax25.Address) bool {
	known := m.peer(remote).version
	return m.allows22(remote) && (known == version22 || known == versionUnknown && m.Params.Version22 == Preferred)
}

func (m *Mux) sendsXID(remote ax25.Address) bool {
	return !m.peer(remote).noXID && !slices.Contains(m.Params.NoXID, remote)
}
