package command

import (
	"markspace/internal/host/kiss"
	wire "markspace/kiss"
)

// firmwareKISS is how Xastir asks a TNC with WA8DED firmware for KISS.
const firmwareKISS = "\x1b@k"

// setKISS takes the TNC-2's KISS ON, and the PK-232's number, which acts at once.
func (s *session) setKISS(argument string) error {
	if argument == "" {
		s.screen.line("KISS " + formatOnOff(s.kissArmed))
		return nil
	}
	on, err := parseOnOff(argument)
	if err != nil {
		return err
	}
	s.screen.line("KISS was " + formatOnOff(s.kissArmed))
	s.kissArmed = on
	if _, err := parseNumber(argument, 1, 255); err == nil {
		s.input = kissMode
	}
	return nil
}

func (s *session) setInterface(argument string) error {
	was := "TERMINAL"
	if s.kissArmed {
		was = "KISS"
	}
	if argument == "" {
		s.screen.line("INTFACE " + was)
		return nil
	}
	chosen, err := parseChoice(argument, "KISS", "TERMINAL", "NEWUSER")
	if err == nil {
		s.screen.line("INTFACE was " + was)
		s.kissArmed = chosen == "KISS"
	}
	return err
}

// startsKISS spares the RESTART to a client that goes from KISS ON straight to frames.
func (s *session) startsKISS(key byte) bool {
	return s.input == commandMode && s.kissArmed && key == wire.Delimiter
}

// skipsKISS passes over KISS that arrives in command mode, as it does from aprx
// and from programs that begin by leaving KISS. A delimiter cancels the line,
// which disposes of short frames. A data frame may hold anything, CR too, so it
// is skipped to its end, or to a pause if it was only noise.
func (s *session) skipsKISS(key byte) bool {
	wasAfterFEND := s.afterFEND
	s.afterFEND = key == wire.Delimiter
	switch command := wire.Command(key); {
	case s.afterFEND:
		s.line, s.tooLong, s.inKISSFrame = nil, false, false
	case wasAfterFEND:
		s.inKISSFrame = command == wire.Data || command == wire.AckMode || key == kiss.SMACKMark || key == kiss.FlexNetMark
		return s.inKISSFrame || command == wire.Leave
	}
	return s.afterFEND || s.inKISSFrame
}
