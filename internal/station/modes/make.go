package modes

import (
	"errors"
	"fmt"

	"markspace/internal/base/usage"
	"markspace/modem"
	"markspace/modem/identify"
)

// ErrGuessedMode is why mode auto has no transmitter.
var ErrGuessedMode = errors.New("nothing is transmitted in a guessed mode; name one with --mode")

var errNoKeyer = errors.New("--fsk keys only modes rtty and ascii; name one with --mode, or send audio with --out")

// NewReceiver makes the receiver for the settings. It calls found with each
// signal that mode auto finds, or with one that is not on a named mode's usual tones.
func NewReceiver(settings modem.Settings, rate int, found func(modem.Settings)) (receiver modem.Receiver, err error) {
	if receive := Of(settings.Mode).receive; receive == nil {
		receiver, err = identify.NewReceiver(settings, rate, found)
	} else if receiver, err = receive(settings, rate); err == nil {
		receiver = identify.Watch(receiver, settings, rate, found)
	}
	return receiver, usage.Wrong(err)
}

// NewTransmitter makes the transmitter for the settings.
func NewTransmitter(settings modem.Settings, rate int) (modem.Transmitter, error) {
	return Of(settings.Mode).transmit.make(settings, rate, CanSend(settings.Mode))
}

// CanSend returns nil, or the reason why a mode has no transmitter as a message for the user.
func CanSend(mode modem.Mode) error {
	switch row := Of(mode); {
	case row.transmit != nil:
		return nil
	case row.receive != nil:
		return fmt.Errorf("%s is only received; to send, name another mode with --mode", mode)
	}
	return ErrGuessedMode
}

// NewKeyer makes a transmitter of line levels in place of tones, for true FSK.
func NewKeyer(settings modem.Settings, rate int) (modem.Transmitter, error) {
	return Of(settings.Mode).key.make(settings, rate, errNoKeyer)
}

type transmitterMaker func(settings modem.Settings, rate int) (modem.Transmitter, error)

// maker takes the constructor of a text or a frame transmitter.
func maker[T modem.Transmitter](construct func(modem.Settings, int) (T, error)) transmitterMaker {
	return func(settings modem.Settings, rate int) (modem.Transmitter, error) { return construct(settings, rate) }
}

func (construct transmitterMaker) make(settings modem.Settings, rate int, lacking error) (modem.Transmitter, error) {
	if construct == nil {
		return nil, usage.Wrong(lacking)
	}
	transmitter, err := construct(settings, rate)
	return transmitter, usage.Wrong(err)
}
