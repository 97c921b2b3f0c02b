package command

import (
	"regexp"
	"time"
)

// Pat's serial-tnc transport (wl2k-go 0.10 to 0.13) is meant to type "c CALL",
// wait for the link, and type TRANS. By a slip it does not wait, with two results:
//
//   - TRANS usually overtakes the call, which then arrives as data.
//   - The goroutine that should have waited goes on reading beside the one that
//     handles mail, and steals bytes until it has seen the CONNECTED line whole.
//     It wins that race about one time in four at best; the other skips lines that it
//     does not know. So the line is repeated before any data is passed on.
//
// Pat is known by NOMODE ON, and by the two commands coming together.
const (
	patWithin      = 500 * time.Millisecond
	patRepeats     = 50 // on a busy machine, or with one core, it can still lose them all
	patRepeatEvery = 40 * time.Millisecond
)

var patCall = regexp.MustCompile(`^\rc (\S+)\r$`)

// patState is what a session needs for Pat.
type patState struct {
	firstAt    time.Time // when TRANS or the call was typed, whichever came first
	repeats    int       // of the CONNECTED line, still to come
	repeatedAt time.Time
}

func (s *session) mayBePat() bool { return s.noMode && s.now.Sub(s.firstAt) < patWithin }

// notePatStep is called after TRANS and after a call.
func (s *session) notePatStep() {
	if s.mayBePat() && s.link != nil && !s.link.Opened() && s.input == transparentMode {
		s.repeats = patRepeats
	} else {
		s.patState = patState{firstAt: s.now}
	}
}

// takeOvertakenCall obeys a call that has arrived as the first transparent data.
func (s *session) takeOvertakenCall() {
	if !s.mayBePat() || s.link != nil {
		return
	}
	if call := patCall.FindSubmatch(s.line); call != nil {
		s.line = nil
		if err := s.connect(string(call[1])); err != nil {
			s.complain(err)
		}
	}
}

// repeatForPat reports whether the link's data must still wait.
func (s *session) repeatForPat() bool {
	if s.repeats > 0 && s.link.Opened() && s.now.Sub(s.repeatedAt) >= patRepeatEvery {
		s.repeats, s.repeatedAt = s.repeats-1, s.now
		s.showConnected()
	}
	return s.repeats > 0
}
