package ded

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"markspace/internal/ax25"
	"markspace/internal/host"
)

// Keys with a meaning in terminal mode.
const (
	bell      = 0x07
	backspace = 0x08
	xon       = 0x11
	xoff      = 0x13
	ctrlU     = 0x15
	ctrlX     = 0x18
	escape    = 0x1B
	del       = 0x7F
)

// textControls are the controls that people send: bell, tab, form feed, the
// Ctrl-Z that ends a message, and the start of a colour. Any other is noise.
const textControls = "\a\t\f\x1a\x1b"

// terminal is the state of terminal mode, where a line that starts with ESC is a
// command, and any other is sent on the selected channel.
type terminal struct {
	selected    int
	line        []byte
	afterReturn bool
	screen      []byte // not yet passed on
	midLine     bool
	held        bool // its input is being offered again
	mirror      host.Mirror
}

// isEcho looks at each piece of input once.
func (s *session) isEcho(input []byte) bool {
	if !s.held {
		// On a link with E 0 nothing goes round, and a program may mean to return data.
		s.screen = append(s.screen, s.mirror.Judge(input, s.now, s.echo != 0 || s.channels[s.selected].link == nil)...)
	}
	if s.mirror.Proved() {
		s.line = nil
	}
	return s.mirror.Proved()
}

// takeKey reports false if a line must wait for room, which holds the terminal back.
func (s *session) takeKey(key byte) (taken bool) {
	switch {
	case key == xon || key == xoff || key == '\n' && s.afterReturn:
	case key == '\r' || key == '\n':
		if !s.endLine() {
			return false
		}
	case key == backspace || key == del:
		s.erase(1)
	case key == ctrlU || key == ctrlX:
		s.outOfStep = s.outOfStep || isNoise(s.line)
		s.erase(len(s.line))
	case key == escape && isNoise(s.line): // as from a host that has looked for host mode first
		s.line, s.outOfStep = append(s.line[:0], key), true
		s.echoText("\r" + keyText(key))
	case len(s.line) == maxDataBytes-1:
		s.show(string(rune(bell)))
	default:
		s.line = append(s.line, key)
		s.echoText(keyText(key))
	}
	s.afterReturn = key == '\r'
	return true
}

func isNoise(line []byte) bool {
	return bytes.ContainsFunc(line, func(key rune) bool { return key < ' ' && !strings.ContainsRune(textControls, key) })
}

// keyText is a key's echo. By ^A, LinFBB knows a TNC that is not in host mode.
func keyText(key byte) string {
	switch {
	case key == escape:
		return "* "
	case key < ' ':
		return string([]byte{'^', key + '@'})
	}
	return string([]byte{key})
}

func (s *session) erase(count int) {
	for range min(count, len(s.line)) {
		last := len(s.line) - 1
		s.echoText(strings.Repeat("\b \b", len(keyText(s.line[last]))))
		s.line = s.line[:last]
	}
}

func (s *session) endLine() (ended bool) {
	c, answer := &s.channels[s.selected], garbled
	command, isCommand := strings.CutPrefix(string(s.line), string(rune(escape)))
	if isNoise(s.line) {
		s.outOfStep, isCommand = true, false
	} else if !isCommand {
		if answer = s.send(c, append(s.line, '\r')); answer == busy {
			return false
		}
	}
	s.line = s.line[:0]
	s.echoText("\r")
	if isCommand {
		answer = s.obey(c, command)
	}
	s.showReply(answer)
	if s.hostMode {
		s.flush() // before the first reply
	}
	return true
}

// showWaiting shows channel 0 and the selected one, but not into a line that is being typed.
func (s *session) showWaiting() {
	for _, number := range []int{0, s.selected} {
		for c := &s.channels[number]; len(c.waiting) > 0 && len(s.line) == 0 && !s.out.Crowded(); {
			s.showReply(c.take(anyReply))
		}
	}
}

func (s *session) showReply(r reply) {
	switch r.code {
	case codeDone:
	case codeLinkData:
		s.show(safeText(r.body))
	case codeHeader, codeDataHeader:
		s.showLine(r.body)
	case codeMonitorData:
		s.showLine(safeText(strings.TrimRight(r.body, "\r\n")))
	default:
		s.showLine("* " + r.body + " *")
	}
}

var betweenBreaks = regexp.MustCompile(`[^\r\n\t]+`)

// safeText keeps a stranger's line ends and tabs, and nothing else that a terminal would obey.
func safeText(text string) string {
	return betweenBreaks.ReplaceAllStringFunc(text, func(words string) string { return ax25.Escape([]byte(words)) })
}

// showChannels is L for people: the selected channel, and any that is in use.
func (s *session) showChannels() {
	for _, c := range s.channels {
		mark, station := " ", ""
		if c.number == s.selected {
			mark = "+"
		} else if c.link == nil && len(c.waiting) == 0 {
			continue
		}
		if c.link != nil {
			station = routeOf(c.link).String() + " "
		}
		_, frames := c.count()
		p := c.progress()
		s.showLine(fmt.Sprintf("%s(%d) %sreceive %d send %d unacked %d retry %d", mark, c.number, station, frames, p.Unsent, p.Unacknowledged, p.Tries))
	}
}

func (s *session) echoText(text string) {
	if s.echo != 0 {
		s.show(text)
	}
}

func (s *session) showLine(text string) {
	if s.midLine {
		s.show("\r")
	}
	s.show(text + "\r")
}

func (s *session) show(text string) {
	s.midLine = !strings.HasSuffix(text, "\r")
	if s.lineFeeds != 0 {
		text = strings.ReplaceAll(text, "\r", "\r\n")
	}
	s.screen = append(s.screen, text...)
}

func (s *session) flush() {
	s.mirror.Wrote(s.screen, s.now)
	s.out.Send(s.screen)
	s.screen = nil
}
