package command

import (
	"bytes"
	"errors"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
	"markspace/internal/station"
)

var errClosing = errors.New("not sent: the link is closing")

func (s *session) converse(string) error {
	s.input, s.line = converseMode, nil
	return nil
}

// leaveConverse drops a line that is still open to editing.
func (s *session) leaveConverse() {
	if s.cPacTime {
		s.sendPacket()
	}
	s.prompt()
}

func (s *session) converseKey(key byte) byte {
	if !s.eightBit {
		key &= del
	}
	if key == '\n' && s.usesLF {
		return '\r'
	}
	return key
}

// takeConverse makes packets of lines.
func (s *session) takeConverse(key byte) {
	editable := !s.cPacTime
	switch {
	case s.passing:
		s.passing = false
		s.echoKey(key)
		s.extendPacket(key)
	case key == s.sendPac:
		s.echoKey(key)
		if s.cr {
			s.extendText(key)
		}
		s.sendPacket()
	case key == '\n' && s.lfIgnore:
	case editable && key == s.canLine:
		s.cancel(bytes.LastIndexByte(s.line, '\r') + 1)
	case editable && key == s.canPac:
		s.cancel(0)
	case (editable || key == s.pass) && s.edit(key):
	default:
		s.echoKey(key)
		s.extendText(key)
	}
}

func (s *session) cancel(keep int) {
	s.line = s.line[:keep]
	s.echoKey('\\')
	s.echoKey('\r')
}

func (s *session) extendText(key byte) {
	s.extendPacket(key)
	if key == '\r' && s.lfAdd {
		s.extendPacket('\n')
	}
}

func (s *session) extendPacket(data byte) {
	s.writer.NoteBusy() // also for a link: if Stop ends that, the rest must not go to UNPROTO
	if len(s.line) == 0 {
		s.lineBegan = s.now
	}
	s.line = append(s.line, data)
	if len(s.line) == link.MaxInfoBytes || s.pacLen > 0 && len(s.line) >= s.pacLen {
		s.sendPacket()
	}
}

// sendIfDue closes a packet by PACTIME, and tries again one that had no room.
func (s *session) sendIfDue() {
	if unsent := s.unsent; unsent != nil {
		s.unsent = nil
		s.sendUnproto(unsent)
	}
	since := s.lineBegan
	if s.pacTime.after {
		since = s.lastInput
	}
	timed := s.input == transparentMode || s.input == converseMode && s.cPacTime
	if timed && !s.isFull() && s.now.Sub(since) >= s.pacTime.span(shortUnit) {
		s.sendPacket()
	}
}

// sendPacket sends what has been typed on the link, or without one to UNPROTO.
func (s *session) sendPacket() {
	packet := s.line
	s.line = nil
	switch {
	case len(packet) == 0:
	case s.link == nil:
		s.sendUnproto(packet)
	case !s.link.Write(ax25.NoLayer3, packet) && !s.lostInput:
		s.lostInput = true
		s.notify("?" + errClosing.Error())
	}
}

func (s *session) sendUnproto(packet []byte) {
	if s.unsent != nil {
		s.unsent = append(s.unsent, packet...) // only the odd byte, since the terminal is held back
		return
	}
	if err := s.sendUI(s.writer, s.unproto.to, packet); errors.Is(err, station.ErrFull) {
		s.unsent = packet
	} else if err != nil {
		s.complain(err)
		s.screen.out.Warn("what was typed at a command port is not sent: " + err.Error())
	}
}
