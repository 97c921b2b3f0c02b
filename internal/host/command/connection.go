package command

import (
	"errors"
	"fmt"
	"time"

	"markspace/internal/ax25/link"
)

// modeGrace is how long received data waits in command mode, so that a program
// which is about to type TRANS gets all of it untouched.
const modeGrace = time.Second

// linkState is a session's link, and what its terminal has been told of it.
type linkState struct {
	link        *link.Link // nil once its end has been shown
	connectedAt time.Time  // zero until that has been shown
	lostInput   bool       // something typed for it came too late
}

func (s *session) adopt(l *link.Link) {
	s.serveLink()
	s.linkState = linkState{link: l}
}

// takesCalls lets a station whose link has just been reset call again at once.
func (s *session) takesCalls() bool {
	return s.link == nil || s.link.Finished() && !s.holding() && !s.screen.out.Crowded()
}

func (s *session) connect(argument string) error {
	if s.serveLink(); argument == "" || s.link != nil {
		return s.showLink("")
	}
	to, err := parseRoute(argument)
	if err != nil {
		return err
	}
	outgoing, err := s.dial(to)
	if err == nil {
		s.adopt(outgoing)
		s.notePatStep()
	}
	return err
}

func (s *session) disconnect(string) error {
	if s.link == nil {
		return s.showLink("")
	}
	s.link.Disconnect()
	return nil
}

func (s *session) showLink(string) error {
	state := "DISCONNECT in progress"
	switch {
	case s.link == nil:
		state = "DISCONNECTED"
	case s.link.State() == link.Connecting:
		state = "CONNECT in progress"
	case s.link.Writable():
		state = "CONNECTED to " + s.remote()
	}
	s.screen.line("Link state is: " + state)
	return nil
}

func (s *session) remote() string { return route{s.link.Remote, s.link.Via}.String() }

// serveLink shows what has happened on the link, as fast as the terminal reads.
func (s *session) serveLink() {
	for s.link != nil && !s.holding() && !s.screen.out.Crowded() {
		if s.link.Opened() && s.connectedAt.IsZero() {
			s.linkUp()
		}
		if s.link.Finished() {
			s.linkDown()
			return
		}
		if s.repeatForPat() || s.input == commandMode && s.now.Sub(s.connectedAt) < modeGrace {
			return
		}
		packet, found := s.link.Read()
		switch {
		case !found:
			return
		case s.input == transparentMode:
			s.screen.raw(packet.Data)
		default:
			s.screen.text(packet.Data)
		}
	}
}

func (s *session) linkUp() {
	s.connectedAt = s.now
	s.screen.out.ShowLink(true)
	s.showConnected()
	if s.noMode || s.input != commandMode {
		return
	}
	s.input, s.line, s.escapes = converseMode, nil, 0
	if s.conMode == "TRANS" {
		s.input = transparentMode
	}
}

func (s *session) showConnected() { s.screen.line("*** CONNECTED to " + s.remote()) }

func (s *session) linkDown() {
	inData := s.input != commandMode
	cutShort := s.link.Err() != nil && s.now.Sub(s.lastInput) < burstGap
	switch err := s.link.Err(); {
	case errors.Is(err, link.ErrNoAnswer):
		s.screen.line("*** retry count exceeded")
	case errors.Is(err, link.ErrRefused):
		s.screen.line(fmt.Sprintf("*** %s busy", s.link.Remote))
	case err != nil:
		s.screen.line("*** " + err.Error())
	case s.lostInput || s.input == transparentMode && len(s.line) > 0:
		s.screen.line("*** " + link.ErrUndelivered.Error())
	}
	s.screen.line("*** DISCONNECTED")
	s.screen.out.ShowLink(false)
	s.link, s.patState = nil, patState{}

	// The rest of an upload must not be broadcast, or taken for commands.
	if inData {
		s.line, s.escapes, s.discarding = nil, 0, s.stalled || s.lostInput || cutShort
		s.stall(false)
	}
	if inData && s.newMode || !inData && len(s.line) == 0 {
		s.prompt()
	}
}
