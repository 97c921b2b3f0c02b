package modem

import "slices"

// A Mode is a way of putting characters or frames on the air.
type Mode string

// The modes.
const (
	Auto      Mode = "auto" // found from the audio; cannot be sent
	RTTY      Mode = "rtty"
	ASCII     Mode = "ascii"
	CW        Mode = "cw"
	PSK31     Mode = "psk31"
	QPSK31    Mode = "qpsk31"
	NAVTEX    Mode = "navtex" // and any other SITOR-B; cannot be sent
	AFSK300   Mode = "afsk300"
	AFSK1200  Mode = "afsk1200"
	G3RUH9600 Mode = "g3ruh9600"
	BPSK300   Mode = "bpsk300"
	BPSK1200  Mode = "bpsk1200"
)

// A definition says what a mode's name stands for.
type definition struct {
	usual    Settings // the signal most often met; what it leaves at zero, the mode has not
	designs  []Design // its receivers besides Best
	alsoBaud float64  // a second rate in common use
	isPacket bool
}

var definitions = []definition{
	{usual: Settings{Mode: RTTY, MarkHz: 2125, SpaceHz: 2295, Baud: 45.45, Bits: 5, StopBits: 1.5}, designs: []Design{Filter, Envelope, Tanlock}},
	{usual: Settings{Mode: ASCII, MarkHz: 2125, SpaceHz: 2295, Baud: 110, Bits: 8, StopBits: 2}, designs: []Design{Filter, Envelope, Tanlock}},
	{usual: Settings{Mode: CW, ToneHz: 700}, designs: []Design{Filter}},
	{usual: Settings{Mode: PSK31, ToneHz: 1000}, designs: []Design{Tanlock}},
	{usual: Settings{Mode: QPSK31, ToneHz: 1000}},
	{usual: Settings{Mode: NAVTEX, MarkHz: 1085, SpaceHz: 915, Baud: 100}},
	{usual: Settings{Mode: AFSK300, MarkHz: 1600, SpaceHz: 1800, Baud: 300}, designs: []Design{Filter}, isPacket: true},
	{usual: Settings{Mode: AFSK1200, MarkHz: 1200, SpaceHz: 2200, Baud: 1200}, designs: []Design{Filter}, isPacket: true},
	{usual: Settings{Mode: G3RUH9600, Baud: 9600}, alsoBaud: 4800, isPacket: true},
	{usual: Settings{Mode: BPSK300, ToneHz: 1500, Baud: 300, Framing: IL2PCRC}, isPacket: true},
	{usual: Settings{Mode: BPSK1200, ToneHz: 1500, Baud: 1200, Framing: IL2PCRC}, isPacket: true},
}

// definition is empty for Auto, and for a name that is unknown.
func (m Mode) definition() definition {
	if at := slices.IndexFunc(definitions, func(d definition) bool { return d.usual.Mode == m }); at >= 0 {
		return definitions[at]
	}
	return definition{}
}

func allModes() []Mode {
	all := []Mode{Auto}
	for _, d := range definitions {
		all = append(all, d.usual.Mode)
	}
	return all
}

// IsPacket reports whether the mode carries frames and not characters.
func (m Mode) IsPacket() bool { return m.definition().isPacket }
