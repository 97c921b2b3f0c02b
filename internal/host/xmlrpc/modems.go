package xmlrpc

import (
	"slices"
	"strings"

	"markspace/internal/tones"
	"markspace/modem"
)

// A fldigiModem is one of fldigi's that we have too.
type fldigiModem struct {
	name                  string
	adifMode, adifSubmode string
	mode                  modem.Mode
	pskBaud               float64
}

// noModem stands for a search that has found nothing, and for the modes that fldigi lacks.
var noModem = fldigiModem{name: "NULL", mode: modem.Auto}

var modems = []fldigiModem{
	noModem,
	{"CW", "CW", "", modem.CW, 0},
	{"NAVTEX", "NAVTEX", "", modem.NAVTEX, 0},
	{"SITORB", "SITORB", "", modem.NAVTEX, 0},
	{"BPSK31", "PSK", "PSK31", modem.PSK31, 31.25},
	{"BPSK63", "PSK", "PSK63", modem.PSK31, 62.5},
	{"BPSK125", "PSK", "PSK125", modem.PSK31, 125},
	{"QPSK31", "PSK", "QPSK31", modem.QPSK31, 31.25},
	{"QPSK63", "PSK", "QPSK63", modem.QPSK31, 62.5},
	{"QPSK125", "PSK", "QPSK125", modem.QPSK31, 125},
	{"RTTY", "RTTY", "", modem.RTTY, 0},
	{"RTTY", "RTTY", "ASCI", modem.ASCII, 0}, // which to fldigi is a setting of RTTY
}

func (m fldigiModem) matches(signal modem.Settings) bool {
	return m.mode == signal.Mode && (m.pskBaud == 0 || m.pskBaud == signal.PSKBaud())
}

// modemOf names a signal, with the preferred modem if that fits.
func modemOf(signal modem.Settings, preferred fldigiModem) fldigiModem {
	for _, m := range append([]fldigiModem{preferred}, modems...) {
		if m.name != "" && m.matches(signal) {
			return m
		}
	}
	return noModem
}

func modemNamed(name string) (_ fldigiModem, known bool) {
	for _, m := range modems {
		if strings.EqualFold(m.name, name) {
			return m, true
		}
	}
	return noModem, false
}

func modemNames() (names []any) {
	for _, m := range modems {
		names = append(names, m.name)
	}
	return slices.Compact(names)
}

// movedTo keeps the shift, and which tone is the mark.
func movedTo(carrierHz float64, s modem.Settings) modem.Settings {
	given := modem.Settings{Mode: s.Mode, MarkHz: s.MarkHz, SpaceHz: s.SpaceHz}.WithDefaults() // without Reverse, which would swap them
	markHz, spaceHz := tones.Of(tones.Moved(given, carrierHz-tones.CentreHz(given)))
	return tones.Retuned(s, markHz, spaceHz)
}

// withSignal keeps the operator's habits, such as the alphabet and the squelch, and takes the rest from the model.
func withSignal(s, model modem.Settings) modem.Settings {
	s.Mode, s.Design, s.Baud = model.Mode, model.Design, model.Baud
	s.MarkHz, s.SpaceHz, s.ToneHz, s.Reverse = model.MarkHz, model.SpaceHz, model.ToneHz, model.Reverse
	s.Bits, s.Parity, s.StopBits = model.Bits, model.Parity, model.StopBits
	return s
}
