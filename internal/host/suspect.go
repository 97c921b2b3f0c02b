package host

import (
	"bytes"
	"strings"
	"sync"
	"time"

	"markspace/internal/base/crash"
	"markspace/internal/station"
)

const (
	// suspectWait spans the pause between two words of slow Morse.
	suspectWait = 2 * time.Second

	maxSuspects = 256 // pieces of input; as many frames as the station queues

	// probeBytes is more filler in a row than any client sends by itself.
	probeBytes = 16
)

// A Filler is a byte that means nothing between two frames, followed by those
// that a terminal may return in its place.
type Filler string

// NoFiller is for a stream of characters, in which every byte counts.
const NoFiller Filler = ""

// An echoFilter keeps what a client echoes of a Stream from being transmitted.
type echoFilter struct {
	guardMutex sync.Mutex
	guard      echoGuard

	acting   sync.Mutex // held while input is acted on, and guards the suspects
	suspects suspects
}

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
	settled []func() // each lets a radio stop

	filler   Filler
	returned int // bytes of filler in a row
}

// Shown notes output that would be sent if it came back.
func (s *Session) Shown(output []byte) {
	s.echoes.guardMutex.Lock()
	defer s.echoes.guardMutex.Unlock()
	s.echoes.guard.wrote(output, time.Now())
}

// UnlessEcho calls send for a piece of input now, later or never. It is for a
// Stream's Take and End. The writer is the one that send will use.
func (s *Session) UnlessEcho(input []byte, probe Filler, writer *station.Writer, send func()) {
	s.echoes.guardMutex.Lock()
	verdict := s.echoes.guard.judge(input, time.Now())
	s.echoes.guardMutex.Unlock()
	switch {
	case verdict == echoed:
		s.dropEcho()
	case verdict == suspected && len(s.echoes.suspects.sends) < maxSuspects:
		s.detain(probe, writer, send)
	default:
		s.SendSuspects()
		send()
	}
}

func (s *Session) detain(probe Filler, writer *station.Writer, send func()) {
	held := &s.echoes.suspects
	if held.sends == nil {
		*held = suspects{filler: probe, timer: time.AfterFunc(suspectWait, s.sendIfDue)}
		if probe != NoFiller {
			s.Send(bytes.Repeat([]byte{probe[0]}, probeBytes))
		}
	}
	held.sends, held.settled = append(held.sends, send), append(held.settled, writer.ExpectMore())
	held.due = time.Now().Add(suspectWait)
	held.timer.Reset(suspectWait)
}

// watchForProbe sees all input before the protocol does.
func (s *Session) watchForProbe(input []byte) {
	for _, b := range input {
		if strings.IndexByte(string(s.echoes.suspects.filler), b) < 0 {
			s.echoes.suspects.returned = 0
		} else if s.echoes.suspects.returned++; s.echoes.suspects.returned == probeBytes {
			s.dropEcho()
		}
	}
}

// sendIfDue runs on the timer's goroutine.
func (s *Session) sendIfDue() {
	defer crash.Guard()
	s.guarded(func() {
		s.echoes.acting.Lock()
		defer s.echoes.acting.Unlock()
		if !time.Now().Before(s.echoes.suspects.due) {
			s.SendSuspects()
		}
	})
}

// SendSuspects ends their wait, for input that must not overtake them.
func (s *Session) SendSuspects() {
	defer s.forgetSuspects()
	for _, send := range s.echoes.suspects.sends {
		send()
	}
}

func (s *Session) dropEcho() {
	s.forgetSuspects()
	s.Warn(EchoWarning)
}

func (s *Session) forgetSuspects() {
	if s.echoes.suspects.sends != nil {
		s.echoes.suspects.timer.Stop()
		for _, settled := range s.echoes.suspects.settled {
			settled()
		}
		s.echoes.suspects = suspects{}
	}
}
