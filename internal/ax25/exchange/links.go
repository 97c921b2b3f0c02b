package exchange

import (
	"fmt"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
)

// A LinkState describes one link to the operator.
type LinkState struct {
	Local, Remote string
	Path          string // digipeaters as "DIGI1,DIGI2"; empty if direct
	State         string // "connecting", "connected" or "disconnecting"
}

// LinkStates lists the links that have not ended, oldest first. It is not for a Machine.
func (r *Radio) LinkStates() []LinkState {
	r.Exchange.turn.Lock()
	defer r.Exchange.turn.Unlock()
	var states []LinkState
	for _, l := range r.Links.All() {
		states = append(states, LinkState{l.Local.String(), l.Remote.String(), ax25.Join(l.Via), l.State().String()})
	}
	return states
}

// logLink tells the operator what has become of a link.
func (r *Radio) logLink(l *link.Link) {
	name := fmt.Sprintf("link from %s to %s", l.Local, l.Remote)
	if l.Incoming {
		name = fmt.Sprintf("link from %s to %s", l.Remote, l.Local)
	}
	if len(l.Via) > 0 {
		name += " via " + ax25.Join(l.Via)
	}
	switch err := l.Err(); {
	case l.State() != link.Disconnected && l.Extended:
		r.Log().Info(name + " is up, with AX.25 2.2")
	case l.State() != link.Disconnected:
		r.Log().Info(name + " is up")
	case err != nil && l.Opened():
		r.Log().Warn(fmt.Sprintf("%s has ended: %v", name, err))
	case err != nil && l.Incoming:
		r.Log().Warn(fmt.Sprintf("%s is refused: %v", name, err))
	case err != nil:
		r.Log().Warn(fmt.Sprintf("%s cannot be made: %v", name, err))
	case l.HungUp:
		r.Log().Info(fmt.Sprintf("%s has ended: %s disconnected", name, l.Remote))
	default:
		r.Log().Info(name + " has ended: we disconnected")
	}
}
