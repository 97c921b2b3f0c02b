package command

import (
	"context"
	"errors"
	"slices"
	"unicode"

	"markspace/internal/base/keyboard"
	"markspace/internal/host"
	"markspace/internal/station"
	"markspace/modem"
	"markspace/modem/baudot"
)

// maxTyped bounds the text that a session keeps, typed ahead or waiting for room.
const maxTyped = 64 << 10

var (
	errNeedTeleprinter = errors.New("not in this mode; type BAUDOT, ASCII or MORSE first")
	errTypedFull       = errors.New("the limit of 64 KiB typed ahead is reached")
)

// teleprinterState is what a session needs in BAUDOT, ASCII and MORSE.
type teleprinterState struct {
	transmitting bool   // from XMIT until Ctrl-D has been passed on
	typed        []rune // not yet given to the radio
	keyboard     keyboard.Decoder
	textColumn   int
	afterNewline bool // an LF typed now would be the second
}

// transmit keys the radio, and sends first what has been typed ahead.
func (s *session) transmit(string) error {
	if !s.isTeleprinter() || s.mode() == modem.NAVTEX {
		return errNeedTeleprinter
	}
	if err := s.mayTransmit(); err != nil {
		s.screen.out.Warn("a command port cannot transmit: " + err.Error())
		return err
	}
	if err := s.writer.BeginText(host.NoWait); errors.Is(err, context.Canceled) {
		return errTypedFull
	} else if err != nil {
		return err
	}
	s.transmitting, s.input = true, converseMode
	s.sendTyped()
	return nil
}

func (s *session) receiveNow(string) error {
	if s.isTeleprinter() {
		s.writer.AbortOwn()
	}
	s.teleprinterState = teleprinterState{}
	return nil
}

func (s *session) clearText(string) error {
	ending := s.transmitting && slices.Contains(s.typed, ctrlD)
	s.typed = nil
	s.radio.ClearText()
	if ending {
		s.endOver()
	}
	return nil
}

// endOver has the radio unkeyed once all that is typed has been sent.
func (s *session) endOver() {
	if s.transmitting && !slices.Contains(s.typed, ctrlD) {
		s.typed = append(s.typed, ctrlD)
		s.sendTyped()
	}
}

func (s *session) takeText(key byte) {
	for _, char := range s.keyboard.Decode([]byte{key}) {
		s.takeChar(char)
	}
	s.sendTyped()
}

func (s *session) takeChar(char rune) {
	wasAfterNewline := s.afterNewline
	s.afterNewline = false
	switch {
	case char == backspace || char == del:
		if len(s.typed) > 0 {
			s.typed = s.typed[:len(s.typed)-1]
			s.echoDeletion()
		}
	case char == ctrlD && s.transmitting:
		// A logger's next words are commands, without a Ctrl-C before them.
		s.endOver()
		s.prompt()
	case char == ctrlD && (len(s.typed) == 0 || s.typed[len(s.typed)-1] == ctrlD):
		// It closes no text, and must not end the next transmission.
	case len(s.typed) >= maxTyped && !s.transmitting:
		s.screen.out.Warn(errTypedFull.Error() + "; the rest is dropped")
	case char == '\n' && wasAfterNewline:
	case char == '\r', char == ' ' && s.aCrRTTY > 0 && s.textColumn >= s.aCrRTTY:
		s.typeNewline()
	default:
		s.typed = append(s.typed, char)
		s.textColumn++
		s.echoTyped(string(char))
	}
}

func (s *session) typeNewline() {
	s.typed, s.textColumn = append(s.typed, '\r'), 0
	if s.crAdd && s.sendingMode() == modem.RTTY {
		s.typed = append(s.typed, '\r')
	}
	if s.aLfRTTY {
		s.typed, s.afterNewline = append(s.typed, '\n'), true
	}
	s.echoTyped("\r")
}

func (s *session) echoTyped(text string) {
	if !s.eas {
		for _, key := range []byte(text) {
			s.echoKey(key)
		}
	}
}

// sendTyped gives the radio as much text as is ready and as it has room for.
func (s *session) sendTyped() {
	endsWord := func(char rune) bool { return unicode.IsSpace(char) || char == ctrlD }
	for s.transmitting && len(s.typed) > 0 {
		if s.wordOut && len(s.typed) < maxTyped && !slices.ContainsFunc(s.typed, endsWord) {
			return
		}
		switch err := s.sendChar(s.typed[0]); {
		case errors.Is(err, context.Canceled):
			return
		case errors.Is(err, station.ErrAborted):
			// The over stays open, or the rest of a long text would count as typed ahead for the next.
			s.screen.out.Warn("dropped text typed at a command port: " + err.Error())
			s.transmitting, s.typed = s.typed[0] != ctrlD, s.typed[1:]
		case err != nil:
			s.complain(err)
			s.teleprinterState = teleprinterState{}
		default:
			s.transmitting, s.typed = s.typed[0] != ctrlD, s.typed[1:]
		}
	}
}

func (s *session) sendChar(char rune) error {
	switch {
	case char == ctrlD:
		return s.writer.EndText(host.NoWait)
	case char != ctrlO && char != ctrlN || s.sendingMode() != modem.RTTY:
		return s.writer.SendText(host.NoWait, string(char))
	case char == ctrlO:
		return s.writer.SendCodes(host.NoWait, []byte{baudot.Letters})
	}
	return s.writer.SendCodes(host.NoWait, []byte{baudot.Figures})
}
