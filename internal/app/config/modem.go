package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"markspace/internal/base/usage"
	"markspace/internal/station/modes"
	"markspace/modem"
)

// Modem is modem.Settings as users write it. Zero means the default.
type Modem struct {
	Signal

	Alphabet   string `name:"alphabet" placeholder:"us" help:"Baudot figures: us, ita2 or elektor."`
	USOS       Switch `name:"usos" placeholder:"auto" help:"Unshift on space: on, off or auto."`
	AutoLF     Switch `name:"auto-lf" placeholder:"off" help:"Print a line feed after each carriage return: on or off."`
	MaxFigures int    `name:"max-figures" placeholder:"N" help:"Return to letters after this many figures in a row."`
	Diddle     Switch `name:"diddle" placeholder:"on" help:"When sending Baudot, idle on letter shifts: on or off."`
	Squelch    Switch `name:"squelch" placeholder:"on" help:"Print nothing from noise: on or off."`
	AFC        Switch `name:"afc" placeholder:"on" help:"Follow the tones: on or off."`
	Repair     Switch `name:"repair" placeholder:"on" help:"Mend frames with a few doubtful bits: on or off."`
	MinFrame   int    `name:"min-frame" placeholder:"BYTES" help:"Shortest frame received, 1 to 15 bytes (15). Some satellites send short ones."`
}

// Signal holds the settings that make sense only together with their mode.
type Signal struct {
	Mode     string  `name:"mode" placeholder:"auto" help:"${modes}. navtex is any SITOR-B, and is only received."`
	Mark     float64 `name:"mark" placeholder:"HZ" help:"Mark tone (${mark})."`
	Space    float64 `name:"space" placeholder:"HZ" help:"Space tone (${space})."`
	Shift    float64 `name:"shift" placeholder:"HZ" help:"How far the space tone lies above the mark; instead of --space."`
	Reverse  bool    `name:"reverse" help:"Swap mark and space; in QPSK, send in the other phase sense."`
	Baud     float64 `name:"baud" placeholder:"RATE" help:"Bits a second (${baud}, psk31 and qpsk31 31.25). ascii takes up to 1200, the PSK modes also 62.5 and 125, and g3ruh9600 also 4800."`
	Bits     int     `name:"bits" placeholder:"N" help:"Data bits, 5 to 8 (${bits})."`
	Parity   string  `name:"parity" placeholder:"none" help:"none, even or odd."`
	Stop     float64 `name:"stop" placeholder:"BITS" help:"Stop bits sent, 1 to 2 (${stop}). Any length is received."`
	Tone     float64 `name:"tone" placeholder:"HZ" help:"Pitch, or the carrier of BPSK (${tone})."`
	WPM      float64 `name:"wpm" placeholder:"N" help:"CW speed, 5 to 50 (tracked; 20 when sending)."`
	Framing  string  `name:"framing" placeholder:"ax25" help:"What packet is sent in: ax25, fx25, il2p or il2p-crc (ax25; il2p-crc in BPSK). All are always received."`
	Receiver string  `name:"receiver" placeholder:"best" help:"best, filter, envelope or tanlock."`
}

// ChosenMode is Mode as package modem has it, and auto if none is given.
func (s Signal) ChosenMode() modem.Mode { return cmp.Or(modem.Mode(Word(s.Mode)), modem.Auto) }

// Ignores reports whether the mode has no use for the named part of a signal.
func (s Signal) Ignores(name string) bool {
	_, ofSignal := ValuesOf(Signal{})[name]
	switch row := modes.Of(s.ChosenMode()); {
	case name == "shift" && s.anchorHz() == 0:
		return true
	case !ofSignal || name == "mode" || name == "receiver" || row.Mode == modem.Auto: // whose search they all narrow
		return false
	default:
		return !slices.Contains(row.Uses(), name)
	}
}

// FitsBox reports whether an FSK decoder box could copy the mode.
func (s Signal) FitsBox() bool {
	row := modes.Of(s.ChosenMode())
	return row.Mode == modem.Auto || row.IsTeleprinter()
}

// anchorHz is the tone from which a shift is counted. It is zero if there is
// none: in auto, unless a tone is given, both are searched for.
func (s Signal) anchorHz() float64 {
	return cmp.Or(s.Mark, s.Space, modem.Settings{Mode: s.ChosenMode()}.WithDefaults().MarkHz)
}

// tones works out the mark and space that the shift stands for.
func (s Signal) tones() (markHz, spaceHz float64, err error) {
	const roundingHz = 0.5
	switch {
	case math.IsNaN(s.Shift) || math.IsInf(s.Shift, 0):
		return 0, 0, fmt.Errorf("shift %g is not a number; give one, or leave it out", s.Shift)
	case s.Shift == 0 || s.Ignores("shift"):
		return s.Mark, s.Space, nil
	case s.Space == 0:
		markHz, spaceHz = s.anchorHz(), s.anchorHz()+s.Shift
	case s.Mark == 0:
		markHz, spaceHz = s.Space-s.Shift, s.Space
	case math.Abs(math.Abs(s.Space-s.Mark)-math.Abs(s.Shift)) > roundingHz:
		return 0, 0, fmt.Errorf("shift %g contradicts mark %g and space %g, which are %g Hz apart; leave out space or shift",
			s.Shift, s.Mark, s.Space, math.Abs(s.Space-s.Mark))
	default:
		return s.Mark, s.Space, nil
	}
	if min(markHz, spaceHz) <= 0 {
		return 0, 0, fmt.Errorf("shift %g puts a tone at %g Hz; give a smaller shift, or a higher tone", s.Shift, min(markHz, spaceHz))
	}
	return markHz, spaceHz, nil
}

// Prefer lets the settings that were just given override older ones. Any two of mark,
// space and shift fix the third, so if all are set, one that was not given is dropped.
func (s *Signal) Prefer(given []string) {
	mark, space, shift := slices.Contains(given, "mark"), slices.Contains(given, "space"), slices.Contains(given, "shift")
	switch {
	case s.Mark == 0 || s.Space == 0 || s.Shift == 0:
	case !space && (mark || shift):
		s.Space = 0
	case space && !shift:
		s.Shift = 0
	case space && !mark:
		s.Mark = 0
	}
}

// Settings translates m, and checks all that can be checked before the sample
// rate is known.
func (m Modem) Settings() (modem.Settings, error) {
	autoLF, errAutoLF := m.AutoLF.isOn("auto-lf", false)
	diddle, errDiddle := m.Diddle.isOn("diddle", true)
	squelch, errSquelch := m.Squelch.isOn("squelch", true)
	afc, errAFC := m.AFC.isOn("afc", true)
	repair, errRepair := m.Repair.isOn("repair", true)
	markHz, spaceHz, errTones := m.tones()
	settings := modem.Settings{
		Mode:   modem.Mode(Word(m.Mode)),
		MarkHz: markHz, SpaceHz: spaceHz, Reverse: m.Reverse, Baud: m.Baud,
		Bits: m.Bits, Parity: modem.Parity(Word(m.Parity)), StopBits: m.Stop,
		ToneHz: m.Tone, WPM: m.WPM,
		Alphabet: modem.Alphabet(Word(m.Alphabet)), Unshift: modem.Unshift(m.USOS.Word()),
		AutoLineFeed: autoLF, MaxFigures: m.MaxFigures, NoDiddle: !diddle,
		Design: modem.Design(Word(m.Receiver)), Framing: modem.Framing(Word(m.Framing)),
		NoSquelch: !squelch, NoAFC: !afc, NoRepair: !repair, MinFrameBytes: m.MinFrame,
	}
	return settings, usage.Wrong(cmp.Or(errAutoLF, errDiddle, errSquelch, errAFC, errRepair, errTones, settings.Check(modem.MaxSampleRate)))
}

// ModemOf is the inverse of Modem.Settings, with the choices spelt out. A shift
// has become its two tones.
func ModemOf(s modem.Settings) Modem {
	filled := s.WithDefaults()
	return Modem{
		Signal: Signal{
			Mode: string(filled.Mode),
			Mark: s.MarkHz, Space: s.SpaceHz, Reverse: s.Reverse, Baud: s.Baud,
			Bits: s.Bits, Parity: string(s.Parity), Stop: s.StopBits,
			Tone: s.ToneHz, WPM: s.WPM, Framing: string(s.Framing), Receiver: string(filled.Design),
		},
		Alphabet: string(filled.Alphabet), USOS: Switch(filled.Unshift),
		AutoLF: onOff(s.AutoLineFeed), MaxFigures: s.MaxFigures, Diddle: onOff(!s.NoDiddle),
		Squelch: onOff(!s.NoSquelch), AFC: onOff(!s.NoAFC), Repair: onOff(!s.NoRepair), MinFrame: s.MinFrameBytes,
	}
}

// Word makes a choice comparable, however it was typed.
func Word(choice string) string { return strings.ToLower(strings.TrimSpace(choice)) }
