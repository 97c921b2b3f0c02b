package command

import (
	"errors"
	"time"
)

// escapeLength is how many COMMAND characters, with quiet before and after,
// leave transparent mode.
const escapeLength = 3

var errNeedPacket = errors.New("not in this mode; type PACKET first")

// escapeState is what a session needs in transparent mode.
type escapeState struct {
	escapes int // COMMAND characters held back, since they may not be data
}

func (s *session) transparent(string) error {
	if s.isTeleprinter() {
		return errNeedPacket
	}
	s.input, s.line, s.escapes = transparentMode, nil, 0
	s.notePatStep()
	return nil
}

// isQuiet reports whether CMDTIME has passed. Programs wait exactly that long,
// and bytes are delayed unevenly on their way, so a little less must do.
func (s *session) isQuiet() bool {
	return s.cmdTime > 0 && s.now.Sub(s.lastInput) >= time.Duration(s.cmdTime)*time.Second*4/5
}

func (s *session) takeTransparent(data byte) {
	if data == s.command && s.escapes < escapeLength && (s.escapes > 0 || s.isQuiet()) {
		s.escapes++
		return
	}
	s.releaseEscapes()
	s.extendPacket(data)
	s.takeOvertakenCall()
}

// finishEscape decides, once it is quiet again, what the held characters were.
func (s *session) finishEscape() {
	switch {
	case s.input != transparentMode || s.escapes == 0 || !s.isQuiet():
	case s.escapes == escapeLength:
		s.escapes = 0
		s.sendPacket()
		s.prompt()
	default:
		s.releaseEscapes()
	}
}

func (s *session) releaseEscapes() {
	for ; s.escapes > 0; s.escapes-- {
		s.extendPacket(s.command)
	}
}
