// Package modes picks the receiver and the transmitter that settings ask for.
package modes

import (
	"errors"

	"markspace/internal/base/usage"
	"markspace/modem"
	"markspace/modem/cw"
	"markspace/modem/identify"
	"markspace/modem/packet"
	"markspace/modem/psk31"
	"markspace/modem/rtty"
)

// ErrGuessedMode is why mode auto has no transmitter.
var ErrGuessedMode = errors.New("nothing is transmitted in a guessed mode; name one with --mode")

// NewReceiver makes the receiver for the settings. One that searches calls
// found with each signal that it finds.
func NewReceiver(settings modem.Settings, rate int, found func(modem.Settings)) (modem.Receiver, error) {
	receiver, err := identify.NewReceiver(settings, rate, found)
	return receiver, usage.Wrong(err)
}

// NewTransmitter makes the transmitter for the settings.
func NewTransmitter(settings modem.Settings, rate int) (transmitter modem.Transmitter, err error) {
	switch mode := settings.Mode; {
	case mode == modem.RTTY || mode == modem.ASCII:
		transmitter, err = rtty.NewTransmitter(settings, rate)
	case mode == modem.CW:
		transmitter, err = cw.NewTransmitter(settings, rate)
	case mode == modem.PSK31:
		transmitter, err = psk31.NewTransmitter(settings, rate)
	case mode.IsPacket():
		transmitter, err = packet.NewTransmitter(settings, rate)
	default:
		err = ErrGuessedMode
	}
	return transmitter, usage.Wrong(err)
}

// NewKeyer makes a transmitter of line levels in place of tones, for true FSK.
func NewKeyer(settings modem.Settings, rate int) (modem.Transmitter, error) {
	if settings.Mode != modem.RTTY && settings.Mode != modem.ASCII {
		return nil, usage.Wrong(errors.New("--fsk keys only modes rtty and ascii; name one with --mode, or send audio with --out"))
	}
	keyer, err := rtty.NewKeyer(settings, rate)
	return keyer, usage.Wrong(err)
}
