package station

import (
	"context"
	"slices"
)

// A Rig is a transmitter that several radios may share, such as a 1200 Bd and a
// 9600 Bd modem on one transceiver.
type Rig struct {
	radios []*Radio
	turn   chan struct{} // full while a radio has the rig; those that wait are served in order
}

// NewRig makes a Rig, for the Transmitter of each radio that uses it.
func NewRig() *Rig { return &Rig{turn: make(chan struct{}, 1)} }

// awaitTurn takes the rig. It is kept from the wait for a clear channel until
// the rig is surely unkeyed.
func (s *sender) awaitTurn(ctx context.Context) error {
	select {
	case s.Rig.turn <- struct{}{}:
		s.hasTurn = true
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *sender) endTurn() {
	if s.hasTurn {
		s.hasTurn = false
		<-s.Rig.turn
	}
}

func (r *Rig) any(is func(*Radio) bool) bool { return slices.ContainsFunc(r.radios, is) }

// hearsCarrier asks every modem, since each knows only signals of its own mode.
func (r *Rig) hearsCarrier() bool {
	return r.any(func(radio *Radio) bool { return radio.input.Reception().Carrier })
}

func (r *Rig) mute(muted bool) {
	for _, radio := range r.radios {
		radio.input.Mute(muted)
	}
}

// ChannelBusy reports whether the radio could not send now, because of a
// carrier or of another radio that has keyed its rig. A link's timers wait meanwhile.
func (r *Radio) ChannelBusy() bool {
	listens := !r.Access().FullDuplex
	if r.sender == nil {
		return listens && r.input.Reception().Carrier
	}
	rig := r.sender.Rig
	return listens && rig.hearsCarrier() ||
		rig.any(func(other *Radio) bool { return other != r && other.sender.keyed.Load() && !other.sender.stuck.Load() })
}
