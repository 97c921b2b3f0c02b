package command

// maxHeldBytes is three hours of RTTY.
const maxHeldBytes = 64 << 10

// flowState is what a session needs for FLOW and XFLOW, by which a terminal
// holds back what it has not asked for.
type flowState struct {
	stopped    bool     // by Ctrl-S
	held       []func() // each shows one line or character
	heldBytes  int
	overflowed bool // and the operator has been told
}

// holding reports whether the terminal wants nothing that it has not asked for.
func (s *session) holding() bool {
	return s.input != transparentMode && (s.stopped || s.flow && len(s.line) > 0)
}

// notify shows a line that comes unasked.
func (s *session) notify(line string) { s.showUnasked(len(line), func() { s.screen.line(line) }) }

// showUnasked shows something of a given size now, or once the terminal is ready.
func (s *session) showUnasked(size int, show func()) {
	switch {
	case s.input == transparentMode:
	case s.overflowed:
	case s.heldBytes >= maxHeldBytes:
		s.overflowed = true
		s.screen.out.Warn("a client of the command port has stopped its output, and misses what is received until it sends Ctrl-Q")
	default:
		s.held, s.heldBytes = append(s.held, show), s.heldBytes+max(size, 1)
	}
	s.releaseHeld()
}

func (s *session) releaseHeld() {
	if !s.holding() && s.input != transparentMode {
		for _, show := range s.held {
			show()
		}
		s.held, s.heldBytes, s.overflowed = nil, 0, false
	}
}
