package command

import (
	"bytes"

	"markspace/internal/host"
)

// A terminal that echoes is worse here than on other ports: with ECHO ON we
// return what it returns, and one line goes round, and on the air, for ever.
//
// But people repeat themselves too, and a link must lose nothing. So input is
// dropped only on proof: the terminal has returned our prompt, or a NUL, which
// we send when in doubt. To any other terminal that is padding.
const probe = "\x00"

// mirrorState is what a session needs to know a terminal that echoes.
type mirrorState struct {
	guard    host.EchoGuard
	matches  bool // the latest input repeats our output
	probed   bool // since it began to
	mirrored bool // it is proved an echo, until it says something of its own
}

// judge looks at each piece of input once, before it is taken.
func (s *session) judge(input []byte) {
	verdict := s.guard.Judge(input, s.now)
	// On a link with ECHO OFF nothing goes round, and a program may mean to return data.
	mayLoop := s.input == converseMode && (s.echo || s.link == nil)
	switch s.matches = verdict != host.Fresh; {
	case !s.matches:
		s.probed, s.mirrored = false, false
	case s.probed && (bytes.Contains(input, []byte(probe)) || bytes.Contains(input, []byte("^@"))):
		s.proveEcho()
	case verdict == host.Echo && mayLoop && !s.probed:
		s.probed = true
		s.screen.raw([]byte(probe))
	}
}

// watchForPrompt looks at the command so far.
func (s *session) watchForPrompt() {
	if s.matches && bytes.HasSuffix(s.line, []byte(host.Prompt)) {
		s.proveEcho()
	}
}

func (s *session) proveEcho() {
	if !s.mirrored {
		s.mirrored, s.line = true, nil
		s.screen.out.Warn(host.EchoWarning)
	}
}
