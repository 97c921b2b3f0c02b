package host

import (
	"bytes"
	"time"
)

// probe is sent to a terminal that may be echoing. To any other it is padding.
const probe = "\x00"

// A Mirror knows a terminal that echoes, on a port that echoes too. There one
// line would go round, and on the air, for ever.
//
// But people repeat themselves, and a link must lose nothing. So unlike a bare
// echoGuard it asks for proof: the terminal has returned something that only we say.
type Mirror struct {
	Session *Session // warns the operator

	guard   echoGuard
	matches bool // the latest input repeats our output
	probed  bool // since it began to
	proved  bool // until it says something of its own
}

// Wrote notes output for the terminal.
func (m *Mirror) Wrote(output []byte, now time.Time) { m.guard.wrote(output, now) }

// Judge looks at each piece of input once, before it is taken. If it is in doubt,
// and an echo could go round, it returns something to send as a test.
func (m *Mirror) Judge(input []byte, now time.Time, mayLoop bool) (test []byte) {
	verdict := m.guard.judge(input, now)
	switch m.matches = verdict != fresh; {
	case !m.matches:
		m.probed, m.proved = false, false
	case m.probed && (bytes.Contains(input, []byte(probe)) || bytes.Contains(input, []byte("^@"))):
		m.Prove()
	case verdict == echoed && mayLoop && !m.probed:
		m.probed = true
		return []byte(probe)
	}
	return nil
}

// Prove says that the input holds something that only we say, such as a prompt.
func (m *Mirror) Prove() {
	if m.matches && !m.proved {
		m.proved = true
		m.Session.Warn(EchoWarning)
	}
}

// Proved reports whether the input is to be dropped.
func (m *Mirror) Proved() bool { return m.proved }
