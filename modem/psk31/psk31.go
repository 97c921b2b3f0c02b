// Package psk31 sends and receives the binary form of Peter Martinez's PSK31:
// Varicode at 31.25 Bd, where a zero reverses the carrier's phase and a one
// keeps it.
//
// The best receiver is a chain of stages, each in its own file:
//
//	baseband ─ afc ─┬─ coherent ─ monitor ─┬─ selector ─ squelch ─ varicode ─ printer
//	                └─ flutter ────────────┘
//
// The AFC finds the carrier. Two sequence detectors decide the bits and their
// timing, each on a trellis: one follows the carrier's phase, and the other does
// without. The monitor judges how well the first one's bits fit.
//
// Where a constant cites "the sweep", it was tried at about half and twice its
// value on mistuned signals: steady at -13 dB, and fading with a Doppler spread
// of 0.5 to 10 Hz. One that gives no source is an estimate.
package psk31

import "markspace/modem"

const baud = modem.PSK31Baud

// NewReceiver makes a PSK31 receiver for audio at rate Hz. It is also a
// [modem.Tracer].
func NewReceiver(s modem.Settings, rate int) (modem.Receiver, error) {
	s.Mode = modem.PSK31
	if err := s.Check(rate); err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	if s.Design == modem.Tanlock {
		return newTanlockReceiver(s, float64(rate)), nil
	}
	return newBestReceiver(s, float64(rate)), nil
}
