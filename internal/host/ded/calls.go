package ded

import (
	"cmp"
	"errors"
	"slices"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
)

func (s *session) callOf(c *channel) ax25.Address { return cmp.Or(c.call, s.channels[0].call) }

// Answers reports whether some channel has the call sign.
func (s *session) Answers(call ax25.Address) bool {
	return s.transmitter != 0 && call.Call != "" && slices.ContainsFunc(s.channels[:], func(c channel) bool { return c.call == call })
}

// Accept gives a call to the lowest free channel with its call sign. One whose
// last link the client has not heard the end of is not free, or the caller
// would get what was meant for the station before.
func (s *session) Accept(incoming *link.Link) bool {
	var free *channel
	inUse := 0
	for number := lastChannel; number > 0; number-- {
		if c := &s.channels[number]; c.link != nil || len(c.waiting) > 0 {
			inUse++
		} else if s.callOf(c) == incoming.Local {
			free = c
		}
	}
	if free == nil || inUse >= s.maxLinks {
		s.report(reply{codeStatus, "CONNECT REQUEST fm " + routeOf(incoming).String()})
		return false
	}
	if s.greets != 0 && s.greeting != "" {
		incoming.Write(ax25.NoLayer3, []byte(s.greeting+"\r"))
	}
	free.link = incoming
	return true
}

// connect is C, which on channel 0 sets where unproto goes.
func (s *session) connect(c *channel, argument string) reply {
	to, valid := parseRoute(argument)
	switch {
	case argument == "" && c.number == 0:
		return result("%s", s.unproto)
	case argument == "" && c.link == nil:
		return result("%s", notConnected.body)
	case argument == "":
		return result("%s", routeOf(c.link))
	case !valid:
		return invalidCall
	case c.number == 0:
		s.unproto = to
		return done
	case c.link != nil:
		return channelConnected
	case len(c.waiting) >= maxWaiting:
		return busy
	}
	if refusal := s.mayTransmit(s.callOf(c)); refusal != done {
		return refusal
	}
	var err error
	if c.link, err = s.Radio.Links.Connect(s.callOf(c), to.to, to.via); errors.Is(err, link.ErrInUse) {
		return stationConnected
	}
	return s.outcome(err)
}

// disconnect is D. It ends a link once its data is through, or at once if given twice.
func (s *session) disconnect(c *channel, argument string) reply {
	switch {
	case argument != "":
		return invalidParameter
	case c.number == 0:
	case c.link == nil:
		c.call = ax25.Address{}
	default:
		c.link.Disconnect()
	}
	c.gather()
	return done
}

// identify is I, a channel's own call sign.
func (s *session) identify(c *channel, argument string) reply {
	call, err := ax25.ParseAddress(argument)
	switch {
	case argument == "" && c.link != nil:
		return result("%s", c.link.Local)
	case argument == "":
		return result("%s", s.callOf(c))
	case err != nil:
		return invalidCall
	case c.link != nil && call != c.link.Local:
		return whileConnected
	}
	c.call = call
	return done
}

// countLinks counts those that are up, and those that are being made.
func (s *session) countLinks() (up, calling int) {
	for number := range s.channels {
		if c := &s.channels[number]; c.announced {
			up++
		} else if c.link != nil {
			calling++
		}
	}
	return up, calling
}

func (s *session) abandonLinks() {
	for _, c := range s.channels {
		if c.link != nil {
			c.link.Abandon()
		}
	}
}
