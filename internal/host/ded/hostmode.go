package ded

import "strings"

// takeRequest gives each request exactly one reply.
func (s *session) takeRequest(next byte, rest []byte) {
	if whole, complete := s.requests.add(s.now, next, rest); complete {
		s.out.Send(s.answer(whole).bytes(whole.channel))
	}
}

func (s *session) answer(r request) reply {
	switch {
	case r.falseLength || r.kind > kindCommand:
		s.outOfStep = true
		s.out.Warn("a DED client has lost step; if that goes on, see that it is set up for WA8DED host mode, and at the port's rate")
		return garbled
	case r.channel == allChannels && r.kind == kindCommand && strings.HasPrefix(strings.ToUpper(string(r.body)), "G"):
		return s.listWaiting()
	case r.channel > lastChannel:
		s.outOfStep = true
		return invalidChannel
	case r.kind == kindData:
		return s.send(&s.channels[r.channel], r.body)
	}
	return s.obey(&s.channels[r.channel], string(r.body))
}

// listWaiting adds one to each channel's number, since NUL ends the list.
func (s *session) listWaiting() reply {
	var list []byte
	for number := range s.channels {
		if len(s.channels[number].waiting) > 0 {
			list = append(list, byte(number+1))
		}
	}
	return reply{codeResult, string(list)}
}
