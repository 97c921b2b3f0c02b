// Package rtty sends and receives radio teletype: start-stop characters keyed
// between two tones. Five data bits are read as Baudot, more as ASCII.
//
// Besides the best receiver there are three published designs, each in a file
// of its name: [modem.Filter], [modem.Envelope] and [modem.Tanlock]. They decide
// one bit at a time and stay on the tones that they are given.
package rtty

import (
	"cmp"
	"fmt"

	"markspace/modem"
	"markspace/modem/rtty/internal/sequence"
)

// NewReceiver makes a receiver for audio at rate Hz. It is also a [modem.Tracer].
func NewReceiver(s modem.Settings, rate int) (modem.Receiver, error) {
	s, err := complete(s, rate)
	if err != nil {
		return nil, err
	}
	var chosen design
	switch s.Design {
	case modem.Best:
		return sequence.New(s, rate), nil
	case modem.Filter:
		chosen = newFilter(s, float64(rate))
	case modem.Envelope:
		chosen, err = newEnvelope(s, float64(rate))
	case modem.Tanlock:
		chosen, err = newTanlock(s, float64(rate))
	}
	if err != nil {
		return nil, err
	}
	return newTerminal(s, float64(rate), chosen), nil
}

// complete checks settings and fills in their defaults. No mode means RTTY.
func complete(s modem.Settings, rate int) (modem.Settings, error) {
	s.Mode = cmp.Or(s.Mode, modem.RTTY)
	if s.Mode != modem.RTTY && s.Mode != modem.ASCII {
		return s, fmt.Errorf("mode %s is not teletype; use %s or %s", s.Mode, modem.RTTY, modem.ASCII)
	}
	return s.WithDefaults(), s.Check(rate)
}
