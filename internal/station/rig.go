package station

import (
	"context"
	"slices"
)

// A Rig is a transmitter that several radios may share, such as a 1200 Bd and a
// 9600 Bd modem on one transceiver.
type Rig struct {
	radios       []*Radio
	turn, output token
}

// A token is full while a radio has it. Those that wait are served in order.
type token chan struct{}

// NewRig makes a Rig, for the Transmitter of each radio that uses it.
func NewRig() *Rig { return &Rig{turn: make(token, 1), output: make(token, 1)} }

// Neighbour makes the Rig on the other side of an output that plays only one
// side at a time. The two share nothing else.
func (r *Rig) Neighbour() *Rig { return &Rig{turn: make(token, 1), output: r.output} }

// awaitTurn takes the output, and the rig, which is kept until it is surely unkeyed.
func (s *sender) awaitTurn(ctx context.Context) error {
	for _, wanted := range []token{s.Rig.turn, s.Rig.output} {
		select {
		case wanted <- struct{}{}:
			s.holds[wanted] = true
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// giveBack does nothing for a token that is not held.
func (s *sender) giveBack(tokens ...token) {
	for _, given := range tokens {
		if s.holds[given] {
			s.holds[given] = false
			<-given
		}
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
