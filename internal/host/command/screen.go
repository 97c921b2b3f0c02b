package command

import (
	"unicode/utf8"

	"markspace/internal/ax25"
	"markspace/internal/host"
	"markspace/internal/station/printer"
	"markspace/modem"
)

// A screen gathers output for the terminal and knows where its cursor is.
type screen struct {
	out     *host.Session
	params  *params
	printer printer.Printer

	pending     []byte
	column      int
	afterReturn bool   // the last thing received was CR
	character   []byte // the start of a UTF-8 character that has been shown
}

func (s *screen) flush() {
	s.out.Send(s.pending)
	s.pending = nil
}

// raw passes bytes on untouched.
func (s *screen) raw(data []byte) {
	s.pending = append(s.pending, data...)
	for _, code := range data {
		switch {
		case code == '\r' || code == '\n':
			s.column = 0
		case code == backspace:
			s.column = max(s.column-1, 0)
		case code >= ' ' && utf8.RuneStart(code):
			s.column++
		}
	}
}

func (s *screen) newline() {
	s.raw([]byte{'\r'})
	if s.params.autoLF {
		s.raw([]byte{'\n'})
	}
}

// startLine moves to the start of a line, unless the cursor is there.
func (s *screen) startLine() {
	if s.column > 0 {
		s.newline()
	}
}

// write shows our own words, breaking lines at SCREENLN.
func (s *screen) write(text string) {
	for _, code := range []byte(text) {
		if width := s.params.screenLn; width > 0 && s.column >= width && code >= ' ' && utf8.RuneStart(code) {
			s.newline()
		}
		s.raw([]byte{code})
	}
}

// line shows text on a line of its own, so that no prompt stands before it.
func (s *screen) line(text string) {
	s.startLine()
	s.write(text)
	s.newline()
}

// char shows what a teleprinter mode has received.
func (s *screen) char(char modem.Char) {
	for _, code := range s.printer.Char(nil, char) {
		if code == '\n' {
			s.newline()
		} else {
			s.write(string([]byte{code}))
		}
	}
}

// text shows a stranger's words. Line ends work, and letters of any 8-bit code
// page get through to a program that expects them; nothing that a terminal
// would obey does.
func (s *screen) text(data []byte) {
	for _, code := range data {
		if !s.params.eightBit {
			code &= del
		}
		continues := s.continuesCharacter(code)
		switch {
		case code == '\r':
			s.newline()
		case code == '\n' && (s.params.lfIgnore || s.params.autoLF && s.afterReturn):
		case code == '\n' && s.params.autoLF:
			s.newline()
		case code == '\n', code == '\t', continues, code&del >= ' ' && code != del:
			s.write(string([]byte{code}))
		default:
			s.write(ax25.Escape([]byte{code}))
		}
		s.afterReturn = code == '\r'
	}
}

// continuesCharacter tells the bytes $80 to $9F within a UTF-8 letter, which
// may be split between packets, from the control codes that they are alone or
// after $C2.
func (s *screen) continuesCharacter(code byte) bool {
	const controlLead = 0xC2
	continues := len(s.character) > 0 && !utf8.RuneStart(code) && s.character[0] != controlLead
	if !continues {
		s.character = s.character[:0]
	}
	if s.character = append(s.character, code); utf8.FullRune(s.character) {
		continues = continues && utf8.Valid(s.character)
		s.character = s.character[:0]
	}
	return continues
}
