// Package psk31 sends and receives Peter Martinez's PSK31: Varicode at 31.25 Bd,
// or at twice or four times that. In the binary form a zero reverses the carrier's
// phase and a one keeps it. In QPSK31 a convolutional code picks one of four shifts.
//
// The best receiver is a chain of stages, each in its own file:
//
//	baseband ─ afc ─┬─ coherent ─ monitor ─┬─ selector ─ squelch ─ varicode ─ printer
//	                └─ flutter ────────────┘
//
// The AFC finds the carrier. Two sequence detectors decide the bits and their
// timing, each on a trellis: one follows the carrier's phase, and the other does
// without. The monitor judges how well the first one's bits fit. QPSK31 has an AFC
// of its own, and only the first detector.
//
// A faster signal is received as if the audio were played slower, so every time
// and frequency in these stages is that of 31.25 Bd.
//
// Where a constant cites "the sweep", it was tried at about half and twice its
// value on mistuned signals: steady at -13 dB, and fading with a Doppler spread
// of 0.5 to 10 Hz. One that gives no source is an estimate.
package psk31

import (
	"fmt"
	"math"

	"markspace/modem"
)

const (
	baud = modem.PSK31Baud
	// lowestToneHz is the least that [modem.Settings.Check] allows.
	lowestToneHz = 100
)

// NewReceiver makes a receiver for audio at rate Hz: of QPSK31, in either phase
// sense, if that is the mode, and otherwise of PSK31. Its rate is
// [modem.Settings.PSKBaud]. It is also a [modem.Tracer].
func NewReceiver(s modem.Settings, rate int) (modem.Receiver, error) {
	s, err := complete(s, rate)
	if err != nil {
		return nil, err
	}
	if s.Design == modem.Tanlock {
		return newTanlockReceiver(s, float64(rate)), nil
	}
	return newBestReceiver(s, float64(rate)), nil
}

// complete checks the settings, and fills in their defaults.
func complete(s modem.Settings, rate int) (modem.Settings, error) {
	if s.Mode != modem.QPSK31 {
		s.Mode = modem.PSK31
	}
	if err := s.Check(rate); err != nil {
		return s, err
	}
	s = s.WithDefaults()
	if s.Mode == modem.PSK31 && s.PSKBaud() == baud {
		return s, nil // plain PSK31 takes any tone that Check does
	}
	// The main lobe reaches as far to each side as the symbol rate.
	reachHz := math.Ceil(s.PSKBaud())
	if highestHz := float64(rate/2) - reachHz; s.ToneHz < reachHz || s.ToneHz > highestHz {
		return s, fmt.Errorf("mode %s at %g Bd reaches %g Hz to each side of its tone, which on %g Hz does not fit audio sampled at %d Hz; use a tone from %g to %g Hz",
			s.Mode, s.PSKBaud(), reachHz, s.ToneHz, rate, max(reachHz, lowestToneHz), highestHz)
	}
	return s, nil
}
