package ded

import (
	"errors"
	"slices"
	"time"

	"markspace/internal/aprs/digipeater"
	"markspace/internal/ax25"
	"markspace/internal/host"
	"markspace/internal/station"
)

// lastChannel is above the 4 of WA8DED and the 10 or 27 of TheFirmware, and
// leaves half of the radio's links to other clients.
const lastChannel = 32

// A session is one client's TNC.
type session struct {
	Server
	out    *host.Session
	writer *station.Writer
	now    time.Time

	channels [lastChannel + 1]channel
	params
	repeating digipeater.Rules // its share of the radio's

	hostMode bool
	requests requestReader
	terminal

	// outOfStep says that noise has come, and the client has not waited for an
	// answer since. What then looks like data is more of it, and is not sent.
	outOfStep bool
}

func newSession(server Server, out *host.Session) *session {
	s := &session{Server: server, out: out, writer: server.Radio.NewWriter()}
	s.mirror.Session = out
	s.switchOn()
	s.Radio.Links.Listen(s)
	s.Digipeater.Rules = append(s.Digipeater.Rules, &s.repeating)
	return s
}

func (s *session) switchOn() {
	for number := range s.channels {
		s.channels[number] = channel{number: number}
	}
	s.channels[0].call = s.MyCall
	s.params, s.hostMode, s.selected = defaultParams(), false, 0
}

// Input takes the client's bytes in the mode that each finds.
func (s *session) Input(now time.Time, data []byte) (used int, err error) {
	s.now = now
	if !s.hostMode && s.isEcho(data) {
		return len(data), nil
	}
	for i, next := range data {
		if s.hostMode {
			s.takeRequest(next, data[i+1:])
		} else if s.held = !s.takeKey(next); s.held {
			return i, nil
		}
	}
	s.outOfStep = s.outOfStep && len(s.requests.partial)+len(s.line) > 0
	return len(data), nil
}

// send puts data on a channel's link, or on channel 0 into a UI frame.
func (s *session) send(c *channel, data []byte) reply {
	switch {
	case s.outOfStep:
		return garbled
	case c.number == 0:
		return s.sendUnproto(data)
	case c.link != nil && c.link.Full():
		return busy
	case c.link == nil || !c.link.Write(ax25.NoLayer3, data):
		return notConnected
	}
	return done
}

func (s *session) sendUnproto(data []byte) reply {
	from := s.channels[0].call
	if refusal := s.mayTransmit(from); refusal != done {
		return refusal
	}
	err := s.writer.OfferFrame(ax25.NewUI(from, s.unproto.to, s.unproto.via, data).Bytes(), nil)
	if errors.Is(err, station.ErrFull) {
		return busy
	}
	return s.outcome(err)
}

func (s *session) mayTransmit(from ax25.Address) reply {
	switch {
	case from.Call == "":
		return noCall
	case s.transmitter == 0:
		return s.outcome(errors.New("it has turned the transmitter off with X 0"))
	}
	return s.outcome(s.Radio.CanSendFrames())
}

// outcome tells the operator the cause of a failure, for which the firmware has no words.
func (s *session) outcome(err error) reply {
	if err != nil {
		s.out.Warn("a DED client cannot transmit: " + err.Error())
		return cannotTransmit
	}
	return done
}

// Tick gathers what has happened on the links. A terminal is shown it unasked,
// and DCD and the digipeater follow.
func (s *session) Tick(now time.Time) {
	s.now = now
	for number := range s.channels {
		s.channels[number].gather()
	}
	if !s.hostMode {
		s.showWaiting()
		s.flush()
	}
	up, _ := s.countLinks()
	s.out.ShowLink(up > 0)
	s.repeating = digipeater.Rules{}
	if call := s.channels[0].call; s.repeats != 0 && s.transmitter != 0 {
		s.repeating = digipeater.Rules{From: s.Radio.Number(), Call: call, As: call}
	}
}

// Flush has nothing to do, since a request is carried out or refused at once.
func (*session) Flush() bool { return true }

// Close ends the links once their data is through.
func (s *session) Close() {
	s.Radio.Links.Unlisten(s)
	s.Digipeater.Rules = slices.DeleteFunc(s.Digipeater.Rules, func(rules *digipeater.Rules) bool { return rules == &s.repeating })
	s.abandonLinks()
}
