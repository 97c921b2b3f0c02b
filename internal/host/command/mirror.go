package command

import (
	"bytes"

	"markspace/internal/host"
)

// judge looks at each piece of input once, in case the terminal echoes.
func (s *session) judge(input []byte) {
	// On a link with ECHO OFF nothing goes round, and a program may mean to return data.
	mayLoop := s.input == converseMode && (s.echo || s.link == nil)
	if s.screen.raw(s.mirror.Judge(input, s.now, mayLoop)); s.mirror.Proved() {
		s.line = nil
	}
}

// watchForPrompt looks at the command so far.
func (s *session) watchForPrompt() {
	if bytes.HasSuffix(s.line, []byte(host.Prompt)) {
		s.mirror.Prove()
	}
	if s.mirror.Proved() {
		s.line = nil
	}
}
