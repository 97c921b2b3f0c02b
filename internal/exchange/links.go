package exchange

import "markspace/internal/ax25"

// A LinkState describes one link to the operator.
type LinkState struct {
	Local, Remote string
	Path          string // digipeaters as "DIGI1,DIGI2"; empty if direct
	State         string // "connecting", "connected" or "disconnecting"
}

// LinkStates lists the links that have not ended, oldest first. It is not for a Machine.
func (e *Exchange) LinkStates() []LinkState {
	e.turn.Lock()
	defer e.turn.Unlock()
	var states []LinkState
	for _, l := range e.Links.All() {
		states = append(states, LinkState{l.Local.String(), l.Remote.String(), ax25.Join(l.Via), l.State().String()})
	}
	return states
}
