package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"markspace/internal/host"
	"markspace/internal/station"
	"markspace/internal/station/spots"
)

const (
	maxLineBytes = 256

	// usualListed is how many spots sh/dx shows, as in DXSpider.
	usualListed = 10

	// maxComplaints in a row are made. A terminal that echoes would otherwise
	// have each of them complained of in turn, for ever.
	maxComplaints = 3

	help = "Spots come by themselves. The commands are sh/dx [NUMBER] and bye."
)

var errBye = errors.New("the client has said goodbye")

// A session is one client's dialogue.
type session struct {
	*host.Session
	server *Server
	missed []announcement // from before the client came

	telnet     telnetFilter
	line       []byte // up to one byte more than the limit
	call       string // empty until it has logged in
	complaints int
	midLine    atomic.Bool // the last output was the question, which has no line end
}

func (s *session) askForCall() {
	s.Send([]byte("This is markspace, with the stations that it hears calling CQ.\r\nPlease enter your call: "))
	s.midLine.Store(true)
}

func (s *session) Show(dst []byte, event station.Event) []byte {
	if s.midLine.Swap(false) {
		dst = append(dst, "\r\n"...)
	}
	return appendSpot(dst, s.server.spotter, *event.Report.Spot, time.Now())
}

func (s *session) Take(_ context.Context, input []byte) (used int, err error) {
	for at, b := range input {
		isText, answer := s.telnet.take(b)
		s.Send(answer)
		if !isText {
			continue
		}
		if err := s.press(b); err != nil {
			return at + 1, err
		}
	}
	return len(input), nil
}

func (*session) End(context.Context) {}

func (s *session) press(key byte) error {
	const backspace, del = '\b', 0x7F
	switch line := s.line; {
	case key == '\r' || key == '\n':
		s.line = line[:0]
		if len(line) <= maxLineBytes {
			return s.obey(strings.Fields(strings.ToLower(string(line))))
		}
		s.complain(fmt.Sprintf("That line is longer than the limit of %d bytes.", maxLineBytes))
	case len(line) > maxLineBytes || key == 0: // telnet sends a lone CR as CR NUL
	case key == backspace || key == del:
		s.line = line[:max(0, len(line)-1)]
	default:
		s.line = append(s.line, key)
	}
	return nil
}

func (s *session) obey(words []string) error {
	if len(words) == 0 {
		return nil
	}
	verb, object, _ := strings.Cut(words[0], "/")
	switch {
	case slices.Contains([]string{"bye", "b", "quit", "q", "exit"}, words[0]):
		s.say("73")
		return errBye
	case (verb == "sh" || verb == "show") && strings.Contains(object, "dx"): // also sh/mydx and sh/fdx
		s.list(words)
	case slices.Contains([]string{"set", "unset", "sh", "show", "accept", "reject", "clear"}, verb):
		s.reply("") // a logger's settings and filters, of which there are none here
	case s.call == "" && len(words) == 1 && strings.EqualFold(callCharacters(words[0]), words[0]) && verb != "help":
		s.logIn(callCharacters(words[0]))
	default:
		s.complain(help)
	}
	return nil
}

// logIn fills a band map at once, which would take as long as a call takes to be spotted again.
func (s *session) logIn(call string) {
	const longestCall = 16
	s.call = call[:min(len(call), longestCall)]
	s.reply("Hello " + s.call + ". " + help + "\r\n")
	for _, a := range s.missed {
		if time.Since(a.time) < spots.RespotSeconds*time.Second {
			s.Send(a.line)
		}
	}
	s.missed = nil
}

// list answers sh/dx, sh/dx 30 and sh/dx/30, with the newest first.
func (s *session) list(words []string) {
	wanted := usualListed
	for _, word := range append(strings.Split(words[0], "/"), words[1:]...) {
		if number, err := strconv.Atoi(word); err == nil && number > 0 {
			wanted = number
			break
		}
	}
	var lines strings.Builder
	latest := s.server.latest()
	for _, a := range slices.Backward(latest[max(0, len(latest)-wanted):]) {
		lines.Write(a.line)
	}
	s.reply(lines.String())
}

// reply sends whole lines, and the prompt.
func (s *session) reply(lines string) {
	s.complaints = 0
	s.say(lines + strings.TrimSpace(s.call+" de "+s.server.spotter+" >"))
}

func (s *session) complain(how string) {
	if s.complaints++; s.complaints <= maxComplaints {
		s.say(how)
	}
}

// say sends a line, on a line of its own.
func (s *session) say(line string) {
	if s.midLine.Load() {
		line = "\r\n" + line
	}
	s.Send([]byte(line + "\r\n"))
	s.midLine.Store(false) // only now, or a spot could slip in behind the question
}
