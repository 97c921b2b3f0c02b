package modes

import (
	"fmt"

	"markspace/internal/base/standin"
	"markspace/modem"
	"markspace/modem/baudot"
)

// Lacking is the message about a character that a text mode cannot send. It
// says what is sent in its place.
func Lacking(settings modem.Settings, char rune) string {
	const noBreakSpace, roomyRate = '\u00a0', 48_000
	settings = settings.WithDefaults()
	name, sent := fmt.Sprintf("%q", char), "the nearest thing"
	if char == noBreakSpace {
		name += " (a no-break space)"
	}
	// A transmitter of our own tells what the alphabet has, and sends nothing.
	transmitter, err := NewTransmitter(settings, roomyRate)
	if typist, isText := transmitter.(modem.TextTransmitter); err == nil && isText {
		has := func(char rune) bool { _, exact := typist.Char(nil, char); return exact }
		choose := standin.For
		if settings.Bits == baudot.Bits {
			choose = standin.InBaudot
		}
		sent = describe(choose(char, has))
	}
	return fmt.Sprintf("mode %s has no %s, so %s is sent in its place", settings.Mode, name, sent)
}

func describe(text string) string {
	switch text {
	case "":
		return "nothing"
	case " ":
		return "a space"
	}
	return fmt.Sprintf("%q", text)
}
