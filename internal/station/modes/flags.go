package modes

import (
	"fmt"

	"markspace/modem"
)

// Flags writes the flags that would receive the signal which s describes,
// leaving out what is usual in its mode except a teleprinter's tones and rate.
func Flags(s modem.Settings) string {
	s = s.WithDefaults()
	row := Of(s.Mode)
	usual, teleprinter := row.Usual(), row.IsTeleprinter()
	flags := "--mode " + string(s.Mode)
	add := func(wanted bool, format string, values ...any) {
		if wanted {
			flags += " " + fmt.Sprintf(format, values...)
		}
	}
	add(teleprinter || row.Baud(s) != row.Baud(usual), "--baud %.4g", row.Baud(s))
	add(teleprinter || usual.MarkHz != 0 && (s.MarkHz != usual.MarkHz || s.SpaceHz != usual.SpaceHz),
		"--mark %.0f --space %.0f", s.MarkHz, s.SpaceHz)
	add(s.Mode == modem.ASCII || teleprinter && s.Bits != usual.Bits, "--bits %d", s.Bits)
	add(teleprinter && s.Parity != modem.NoParity, "--parity %s", s.Parity)
	add(teleprinter, "--stop %.3g", s.StopBits)
	add(usual.ToneHz != 0, "--tone %.0f", s.ToneHz)
	add(s.Reverse && s.Mode != modem.Auto, "--reverse") // tones have been swapped instead, so this is a phase sense
	return flags
}
