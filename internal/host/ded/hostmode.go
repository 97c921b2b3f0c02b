package ded

import (
	"bytes"
	"strings"
	"time"
)

// A request is a channel, a kind, its length less one, and its bytes.
const (
	headerBytes           = 3
	kindData, kindCommand = 0, 1

	// allChannels is where a host asks which channels have something, in DG3DBI's extension.
	allChannels = 255

	// filler is what a host that has lost step sends, one at a time, until it is
	// answered. That completes any request, and five of them make a bad command.
	filler = "\x01"

	// A host writes a request in one go. It waits for a second or more before it
	// starts to send fillers, and no working connection pauses for giveUpPause.
	fillerPause, giveUpPause = 500 * time.Millisecond, 5 * time.Second
)

type request struct {
	channel, kind byte
	body          []byte
	padded        bool // its length was false, and what completed it was not meant for it
}

// A requestReader goes by the count alone, as the firmware does, since that is
// what a host relies on to find its step again. The pauses only tell it whether
// a request is what the host meant, so that a link is not sent the fillers.
type requestReader struct {
	partial  []byte
	lastByte time.Time
	pausedAt int  // the length of partial at its first pause, or 0
	givenUp  bool // a pause was of giveUpPause
}

// add returns the request that a byte completes.
func (r *requestReader) add(now time.Time, next byte) (whole request, complete bool) {
	if pause := now.Sub(r.lastByte); len(r.partial) > 0 && pause >= fillerPause {
		r.givenUp = r.givenUp || pause >= giveUpPause
		if r.pausedAt == 0 {
			r.pausedAt = len(r.partial)
		}
	}
	r.partial, r.lastByte = append(r.partial, next), now
	if len(r.partial) <= headerBytes || len(r.partial) <= headerBytes+int(r.partial[2]) {
		return request{}, false
	}
	filled := r.pausedAt > 0 && len(bytes.Trim(r.partial[r.pausedAt:], filler)) == 0
	whole = request{channel: r.partial[0], kind: r.partial[1], body: r.partial[headerBytes:], padded: filled || r.givenUp}
	*r = requestReader{}
	return whole, true
}

// takeRequest gives each request exactly one reply.
func (s *session) takeRequest(next byte) {
	if whole, complete := s.requests.add(s.now, next); complete {
		s.out.Send(s.answer(whole).bytes(whole.channel))
	}
}

func (s *session) answer(r request) reply {
	switch {
	case r.padded || r.kind > kindCommand:
		s.astray = true
		s.out.Warn("a DED client has lost step; if that goes on, see that it is set up for WA8DED host mode, and at the port's rate")
		return garbled
	case r.channel == allChannels && r.kind == kindCommand && strings.HasPrefix(strings.ToUpper(string(r.body)), "G"):
		return s.listWaiting()
	case r.channel > lastChannel:
		s.astray = true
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
