package command

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"markspace/internal/ax25"
	"markspace/internal/host"
)

const (
	signOnText = "markspace, with the commands of a TNC-2 and a PK-232. Type HELP."

	// blindText is for a person who comes after a program such as Xastir.
	blindText = "ECHO is OFF, so typing is not shown. Type ECHO ON, or RESTORE DEFAULT."
)

// maxLineBytes holds the longest text with its command.
const maxLineBytes = maxTextBytes + 16

// commandState is what a session needs in command mode.
type commandState struct {
	tooLong     bool
	afterReturn bool // a command has just been ended by CR
	usesLF      bool // the terminal ends its lines with LF alone, as nc does

	kissArmed   bool // by KISS ON
	afterFEND   bool
	inKISSFrame bool
}

func (s *session) signOn() {
	s.screen.line(signOnText)
	if !s.echo {
		s.screen.line(blindText)
	}
}

// prompt starts a new command.
func (s *session) prompt() {
	s.input, s.line, s.tooLong, s.passing, s.stopped = commandMode, nil, false, false, false
	s.screen.startLine()
	s.screen.write(host.Prompt)
}

func (s *session) takeCommand(key byte) {
	switch {
	case s.passing:
		s.passing = false
		s.extendCommand(key)
	case key == '\r' || key == '\n':
		s.afterReturn, s.usesLF = key == '\r', key == '\n'
		s.endCommand()
	case key == s.command || key == s.canLine:
		s.prompt()
	case key == ctrlD:
		s.endOver()
	case key == 0 || s.edit(key):
	default:
		s.extendCommand(key)
	}
}

func (s *session) extendCommand(key byte) {
	if len(s.line) >= maxLineBytes {
		s.tooLong = true
		return
	}
	s.line = append(s.line, key)
	s.echoKey(key)
	s.watchForPrompt()
}

// edit obeys the keys that work in commands and packets alike, and reports
// whether this is one.
func (s *session) edit(key byte) bool {
	switch key {
	case backspace, del:
		if len(s.line) > 0 {
			_, size := utf8.DecodeLastRune(s.line)
			s.line = s.line[:len(s.line)-size]
			s.echoDeletion()
		}
	case s.pass:
		s.passing = true
	case s.redispla:
		s.screen.startLine()
		if s.input == commandMode {
			s.screen.write(host.Prompt)
		}
		s.screen.text(s.line)
	default:
		return false
	}
	return true
}

func (s *session) echoKey(key byte) {
	switch {
	case !s.echo:
	case key == '\r':
		s.screen.newline()
	case key >= ' ' || key == '\t':
		s.screen.write(string([]byte{key}))
	}
}

func (s *session) echoDeletion() {
	switch {
	case !s.echo:
	case s.bkOnDel:
		s.screen.write("\b \b")
	default:
		s.screen.write(`\`)
	}
}

func (s *session) endCommand() {
	s.echoKey('\r')
	line := s.line
	s.line, s.stopped = nil, false
	switch {
	case s.tooLong:
		s.complain(errTooLong)
	case bytes.EqualFold(line, []byte(firmwareKISS)):
		s.input = kissMode
	default:
		if err := s.execute(string(line)); err != nil {
			s.complain(err)
		}
	}
	if s.input == commandMode {
		s.prompt()
	}
}

func (s *session) execute(line string) error {
	word, argument := strings.TrimSpace(line), ""
	if end := strings.IndexAny(word, " \t"); end >= 0 {
		word, argument = word[:end], strings.TrimLeft(word[end:], " \t")
	}
	if word == "" {
		return nil
	}
	e, found := s.table.find(word, argument != "")
	if !found {
		return errUnknown
	}
	s.readRadio()
	if e.run != nil {
		return e.run(s, argument)
	}
	if argument == "" {
		s.showParam(e)
		return nil
	}

	old := e.value.show()
	if err := s.set(e, argument); err != nil {
		return err
	}
	s.memory.remember(e.name(), e.value.show())
	s.screen.line(strings.TrimSpace(e.name() + " was " + ax25.Escape([]byte(old))))
	return nil
}

func (s *session) showParam(e entry) {
	s.screen.line(strings.TrimSpace(e.name() + " " + ax25.Escape([]byte(e.value.show()))))
}
