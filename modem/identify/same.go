package identify

import (
	"math"

	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// Tones within leastToleranceHz, or this share of the data rate, suit the same
	// receiver. Every mode's AFC pulls in at least so far.
	leastToleranceHz = 20
	tolerancePerBaud = 0.2
	// baudTolerance is the share by which two measurements of one rate may differ.
	// It is under half the step from 45.45 to 50 Bd.
	baudTolerance = 0.04
)

// sameSignal reports whether a receiver made for one would do for the other.
func sameSignal(a, b modem.Settings) bool {
	a, b = a.WithDefaults(), b.WithDefaults()
	if search.IsPSK(a.Mode) && search.IsPSK(b.Mode) {
		a.Baud, b.Baud = a.PSKBaud(), b.PSKBaud()
	}
	toleranceHz := max(leastToleranceHz, tolerancePerBaud*a.Baud)
	near := func(aHz, bHz float64) bool { return math.Abs(aHz-bHz) <= toleranceHz }
	return a.Mode == b.Mode && a.Bits == b.Bits && a.Parity == b.Parity && math.Abs(a.Baud-b.Baud) <= baudTolerance*a.Baud &&
		near(a.MarkHz, b.MarkHz) && near(a.SpaceHz, b.SpaceHz) && near(a.ToneHz, b.ToneHz)
}

// receives reports whether a receiver is on a signal, at the tones that it was
// given or at those to which it has followed a drift.
func receives(receiver modem.Receiver, given, signal modem.Settings) bool {
	status := receiver.Status()
	return sameSignal(given, signal) || sameSignal(tones.Retuned(given, status.MarkHz, status.SpaceHz), signal)
}

// An announcer tells of each signal once.
type announcer struct {
	found        func(modem.Settings)
	text, packet modem.Settings // the last of each kind
}

func (a *announcer) announce(s modem.Settings) {
	last := &a.text
	if s.Mode.IsPacket() {
		last = &a.packet
	}
	if !sameSignal(*last, s) {
		*last = s
		a.found(s)
	}
}
