package host

import (
	"bytes"
	"strings"
	"time"

	"markspace/internal/base/crash"
)

const (
	// suspectWait spans the pause between two words of slow Morse.
	suspectWait = 2 * time.Second

	maxSuspects = 256 // pieces of input; as many frames as the station queues

	// probeBytes is more filler in a row than any client sends by itself.
	probeBytes = 16
)

// A filler is a byte that means nothing between two frames, followed by those
// that a terminal may return in its place.
type filler string

const (
	noFiller   filler = "" // in a stream of characters every byte counts
	kissFiller filler = "\xC0"
	lineFiller filler = "\r\n^M"
)

// suspects are input that may be the start of an echo. They wait, so that not
// even that is transmitted. They are dropped if the echo goes on, and sent if
// the client says something of its own, or nothing more.
//
// The next frame may be a long time coming, so the client is also sent a probe
// of filler, which only an echo returns.
type suspects struct {
	sends   []func()
	due     time.Time
	timer   *time.Timer
	settled func() // lets the station stop

	filler   filler
	returned int // bytes of filler in a row
}

// shown notes output that would be sent if it came back.
func (s *session) shown(output []byte) {
	s.guardMutex.Lock()
	defer s.guardMutex.Unlock()
	s.guard.Wrote(output, time.Now())
}

// unlessEcho calls send for a piece of input now, later or never.
func (s *session) unlessEcho(input []byte, probe filler, send func()) {
	s.guardMutex.Lock()
	verdict := s.guard.Judge(input, time.Now())
	s.guardMutex.Unlock()
	switch {
	case verdict == Echo:
		s.dropEcho()
	case verdict == Suspect && len(s.suspects.sends) < maxSuspects:
		s.detain(probe, send)
	default:
		s.sendSuspects()
		send()
	}
}

func (s *session) detain(probe filler, send func()) {
	if s.suspects.sends == nil {
		s.suspects = suspects{filler: probe, settled: s.writer.ExpectMore(), timer: time.AfterFunc(suspectWait, s.sendIfDue)}
		if probe != noFiller {
			s.reply(bytes.Repeat([]byte{probe[0]}, probeBytes))
		}
	}
	s.suspects.sends, s.suspects.due = append(s.suspects.sends, send), time.Now().Add(suspectWait)
	s.suspects.timer.Reset(suspectWait)
}

// watchForProbe sees all input before the protocol does.
func (s *session) watchForProbe(input []byte) {
	for _, b := range input {
		if strings.IndexByte(string(s.suspects.filler), b) < 0 {
			s.suspects.returned = 0
		} else if s.suspects.returned++; s.suspects.returned == probeBytes {
			s.dropEcho()
		}
	}
}

// sendIfDue runs on the timer's goroutine.
func (s *session) sendIfDue() {
	defer crash.Guard()
	s.guarded(func() {
		s.inputMutex.Lock()
		defer s.inputMutex.Unlock()
		if !time.Now().Before(s.suspects.due) {
			s.sendSuspects()
		}
	})
}

func (s *session) sendSuspects() {
	defer s.forgetSuspects()
	for _, send := range s.suspects.sends {
		send()
	}
}

func (s *session) dropEcho() {
	s.forgetSuspects()
	s.complain(EchoWarning)
}

func (s *session) forgetSuspects() {
	if s.suspects.sends != nil {
		s.suspects.timer.Stop()
		s.suspects.settled()
		s.suspects = suspects{}
	}
}
