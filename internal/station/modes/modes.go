// Package modes is the table of modes. The receiver and the transmitter that
// settings ask for, the help of the flags and the panel's lists all follow from it.
package modes

import (
	"cmp"
	"slices"
	"strings"

	"markspace/modem"
	"markspace/modem/cw"
	"markspace/modem/navtex"
	"markspace/modem/packet"
	"markspace/modem/psk31"
	"markspace/modem/rtty"
)

// A Row is what the program knows of a mode beyond its definition in package modem.
type Row struct {
	Mode  modem.Mode
	Title string

	// uses names the settings that the mode has a use for, besides those of its
	// usual signal: tones or a pitch, a rate, a format.
	uses string

	receive  func(settings modem.Settings, rate int) (modem.Receiver, error)
	transmit transmitterMaker // nil if the mode is only received
	key      transmitterMaker // of line levels, for true FSK; may be nil

	// receiveFM is the receiver for I/Q of a mode that is sent on FM. It is nil
	// for one that is sent on a sideband.
	receiveFM func(settings modem.Settings, rate int) (modem.IQReceiver, error)
}

// Table lists the modes in the order in which users see them.
var Table = []Row{
	{Mode: modem.Auto, Title: "Auto", uses: "alphabet usos squelch afc repair"},
	{modem.RTTY, "RTTY", "alphabet usos squelch afc", rtty.NewReceiver, maker(rtty.NewTransmitter), maker(rtty.NewKeyer), nil},
	{modem.ASCII, "ASCII", "squelch afc", rtty.NewReceiver, maker(rtty.NewTransmitter), maker(rtty.NewKeyer), nil},
	{modem.CW, "CW", "wpm squelch afc", cw.NewReceiver, maker(cw.NewTransmitter), nil, nil},
	{modem.PSK31, "PSK31", "baud squelch afc", psk31.NewReceiver, maker(psk31.NewTransmitter), nil, nil},
	{modem.QPSK31, "QPSK31", "baud reverse squelch afc", psk31.NewReceiver, maker(psk31.NewTransmitter), nil, nil},
	{modem.NAVTEX, "NAVTEX", "squelch afc", navtex.NewReceiver, nil, nil, nil},
	{modem.AFSK300, "Packet 300", "afc repair", packet.NewReceiver, maker(packet.NewTransmitter), nil, nil},
	{modem.AFSK1200, "Packet 1200", "repair", packet.NewReceiver, maker(packet.NewTransmitter), nil, packet.NewFMReceiver},
	{modem.G3RUH9600, "Packet 9600", "repair", packet.NewReceiver, maker(packet.NewTransmitter), nil, packet.NewFMReceiver},
	{modem.BPSK300, "BPSK 300", "repair", packet.NewReceiver, maker(packet.NewTransmitter), nil, nil},
	{modem.BPSK1200, "BPSK 1200", "repair", packet.NewReceiver, maker(packet.NewTransmitter), nil, nil},
}

// Of finds a mode's row. That of an unknown mode is empty.
func Of(mode modem.Mode) Row {
	if at := slices.IndexFunc(Table, func(row Row) bool { return row.Mode == cmp.Or(mode, modem.Auto) }); at >= 0 {
		return Table[at]
	}
	return Row{}
}

// Usual is the signal that the mode receives unless it is told otherwise.
func (r Row) Usual() modem.Settings { return modem.Settings{Mode: r.Mode}.WithDefaults() }

// IsTeleprinter is true of the start-stop modes, which an FSK box can receive.
func (r Row) IsTeleprinter() bool { return r.key != nil }

// Uses names the settings that bear on the mode's receiver.
func (r Row) Uses() []string {
	usual, uses := r.Usual(), strings.Fields(r.uses)
	add := func(has bool, names ...string) {
		if has {
			uses = append(uses, names...)
		}
	}
	add(usual.MarkHz != 0, "mark", "space", "shift", "reverse")
	add(usual.ToneHz != 0, "tone")
	add(usual.Baud != 0, "baud")
	add(r.Mode.IsPacket(), "framing")
	add(usual.Bits != 0, "bits", "parity", "stop")
	return uses
}

// Baud is the rate that settings of the mode stand for, or zero if it has none.
func (r Row) Baud(s modem.Settings) float64 {
	switch {
	case r.Usual().Baud != 0:
		return cmp.Or(s.Baud, r.Usual().Baud)
	case slices.Contains(r.Uses(), "baud"):
		return s.PSKBaud()
	}
	return 0
}

// Confidences are those of a character that is surely right, and of one that is likely to be.
// Each receiver has its own scale.
func (r Row) Confidences() (clean, fair float64) {
	switch r.Mode {
	case modem.CW:
		return 0.9, 0.5
	case modem.PSK31, modem.QPSK31:
		return 0.7, 0.5
	}
	return 0.97, 0.9
}

// Designs are the receivers to choose from, Best first.
func (r Row) Designs() []modem.Design {
	return slices.DeleteFunc([]modem.Design{modem.Best, modem.Filter, modem.Envelope, modem.Tanlock}, func(design modem.Design) bool {
		return design != modem.Best && r.Mode == modem.Auto || modem.Settings{Mode: r.Mode, Design: design}.Check(modem.MaxSampleRate) != nil
	})
}
