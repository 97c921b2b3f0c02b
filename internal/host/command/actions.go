package command

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"markspace/modem"
)

// helpWidth fits the terminals of 1990.
const helpWidth = 78

// opmodeNames are as a PK-232 writes them.
var opmodeNames = map[modem.Mode]string{modem.RTTY: "BAudot", modem.ASCII: "AScii", modem.CW: "MOrse", modem.NAVTEX: "NAvtex"}

func (s *session) opmode() string {
	if s.mode().IsPacket() {
		return "PAcket"
	}
	return cmp.Or(opmodeNames[s.mode()], strings.ToUpper(string(s.mode())))
}

func (s *session) showOpmode(string) error {
	s.screen.line("Opmode   " + s.opmode())
	return nil
}

// choosing makes the action that changes to a mode. For packet, HBAUD says which.
func choosing(mode modem.Mode) func(*session, string) error {
	return func(s *session, _ string) error {
		was, chosen := s.opmode(), mode
		if mode.IsPacket() {
			chosen = s.packetMode()
		}
		s.endOver()
		if err := s.tune(chosen); err != nil {
			return err
		}
		s.screen.line("Opmode   was " + was)
		s.screen.line("Opmode   now " + s.opmode())
		return nil
	}
}

func (s *session) restart(string) error {
	if s.link != nil {
		s.link.Close()
	}
	s.endOver()
	if s.kissArmed {
		s.input = kissMode
	} else {
		s.signOn()
	}
	return nil
}

// restoreDefaults makes the TNC as it would start with no saved parameters.
func (s *session) restoreDefaults(argument string) error {
	if _, err := parseChoice(argument, "DEFAULTS"); err != nil || argument == "" {
		return errBad
	}
	var firstErr error
	for e := range s.table.all() {
		if e.value == nil {
			continue
		}
		if initial := s.defaults[e.name()]; e.value.show() != initial {
			firstErr = cmp.Or(firstErr, s.restore(e, initial))
		}
		s.memory.forget(e.name())
	}
	s.screen.line("Parameters are back to their defaults")
	return firstErr
}

func (s *session) showHeard(string) error {
	for _, heard := range s.radio.Heard {
		call := heard.Call.String()
		if heard.Repeated {
			call += "*"
		}
		s.screen.line(fmt.Sprintf("%-10s %s", call, heard.Last.Format(time.DateTime)))
	}
	return nil
}

func (s *session) clearHeard(string) error {
	s.radio.Heard = nil
	return nil
}

func (s *session) identify(string) error { return s.sendID() }

// display shows the groups whose titles start with the argument.
func (s *session) display(argument string) error {
	err := errBad
	for _, group := range s.table {
		if !strings.HasPrefix(strings.ToUpper(group.title), strings.ToUpper(argument)) {
			continue
		}
		for _, e := range group.entries {
			if e.value != nil {
				s.showParam(e)
				err = nil
			}
		}
	}
	return err
}

func (s *session) help(argument string) error {
	if argument == "" {
		s.listCommands()
		return nil
	}
	e, found := s.table.find(argument, false)
	if !found {
		return errUnknown
	}
	s.screen.line(strings.TrimSpace(e.names[0] + " " + e.syntax))
	s.screen.line(cmp.Or(e.help, "Remembered, but has no meaning here"))
	return nil
}

func (s *session) listCommands() {
	for _, group := range s.table {
		line := group.title + ":"
		for _, e := range group.entries {
			if len(line)+1+len(e.name()) > helpWidth {
				s.screen.line(line)
				line = " "
			}
			line += " " + e.name()
		}
		s.screen.line(line)
	}
	s.screen.line("HELP and a name explains it. A parameter's name alone shows its value.")
}
