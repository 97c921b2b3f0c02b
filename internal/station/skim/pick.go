package skim

import (
	"fmt"
	"math"
)

// sameChannelHz is under half the 60 Hz that neighbours keep apart in PSK31, the narrowest mode.
const sameChannelHz = 25

// Pick gives the terminals one signal in place of the lines of all: what it has
// said, and then what it says. Number 0 gives them the lines again.
func (r *Receiver) Pick(number int) (Signal, error) {
	next := r.find(number)
	if next == nil && number != 0 {
		return Signal{}, fmt.Errorf("there is no signal %d now; pick one of those that are being copied", number)
	}
	if next != r.picked {
		if r.picked != nil {
			r.compose(r.picked, "\r") // which ends a line only if one has been begun
		}
		r.picked = next
		r.replay()
		r.look()
	}
	if next == nil {
		return Signal{}, nil
	}
	return next.Signal, nil
}

func (r *Receiver) replay() {
	if r.picked != nil {
		for _, char := range r.picked.chars {
			r.out.Char(char)
		}
	}
}

// followPick moves the pick to a signal that speaks in the silence of the picked one,
// and in its place, which a tuned receiver would print too. It is the other station of
// a contact, or the same one, forgotten during our own over or by a new search.
func (r *Receiver) followPick(speaker *transcript) {
	if old := r.picked; old != nil && !old.Carrier && old.Settings.Mode == speaker.Settings.Mode && math.Abs(old.ToneHz-speaker.ToneHz) <= sameChannelHz {
		r.picked = speaker
	}
}
