package station

import (
	"errors"
	"fmt"

	"markspace/internal/station/modes"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// Reasons that have to do with picking. Each reads as a message for the user.
var (
	ErrNotSkimming = errors.New("the radio copies one signal, so there is none to pick; start it with --all")
	ErrNotPicked   = errors.New("nothing is transmitted in a guessed mode; pick a signal on the panel (--panel 8073), or name a mode with --mode")
)

// A picker is an Input that can copy every signal.
type picker interface {
	Pick(number int) (skim.Signal, error)
}

// A pick is how the transmitter answers the picked signal. It stays as it was
// measured at that moment, since a change of tones would interrupt an over.
type pick struct {
	settings modem.Settings
	refusal  error // why it cannot, if so
}

// Pick sends one of the band's signals to the radio's clients as plain text, with
// what it has already said, and tunes the transmitter to it. Picking it again only
// tunes. Number 0 lets go. A signal that cannot be answered is no error: see Sending.
func (r *Radio) Pick(number int) error {
	r.tuning.Lock()
	defer r.tuning.Unlock()
	return r.pick(number)
}

func (r *Radio) pick(number int) error {
	input, canPick := r.input.(picker)
	if !canPick || !r.skims() {
		return ErrNotSkimming
	}
	signal, err := input.Pick(number)
	if err != nil {
		return err
	}
	var next *pick
	if number != 0 {
		band := r.input.Reception().Band
		next = r.answer(band.Band, signal)
		message := fmt.Sprintf("picked %s on %s", signal.Settings.Mode, band.Label(signal.Hz))
		if next.refusal != nil && r.sender != nil {
			message += ", which cannot be answered: " + next.refusal.Error()
		}
		r.log.Info(message)
	} else if r.IsPicking() {
		r.log.Info("no signal is picked any more")
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.picked = next
	return nil
}

func (r *Radio) answer(band skim.Band, signal skim.Signal) *pick {
	settings, err := band.Sending(signal)
	if err == nil && r.sender != nil {
		_, err = r.sender.NewTransmitter(settings, r.sender.Output.Rate())
	}
	return &pick{settings, err}
}

// dropPickUnless lets go of a signal that a search for mode would not find.
func (r *Radio) dropPickUnless(mode modem.Mode) {
	if sending, _ := r.Sending(); r.IsPicking() && mode != modem.Auto && mode != sending.Mode {
		_ = r.pick(0) // which cannot fail
	}
}

// skims reports whether the radio copies every signal in its input.
func (r *Radio) skims() bool { return r.input.Reception().Band != nil }

// IsPicking reports whether a signal is picked.
func (r *Radio) IsPicking() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.picked != nil
}

// Sending returns the settings that the radio transmits with: the picked signal's,
// or else its own. The error says why it cannot, as a message for the user.
func (r *Radio) Sending() (settings modem.Settings, err error) {
	r.mutex.Lock()
	settings, picked := r.settings.WithDefaults(), r.picked
	r.mutex.Unlock()
	if picked != nil {
		noDiddle := settings.NoDiddle // our own habit, and not the signal's
		settings, err = picked.settings.WithDefaults(), picked.refusal
		settings.NoDiddle = noDiddle
	}
	switch {
	case r.sender == nil:
		err = ErrNoOutput
	case settings.Mode == modem.Auto && r.skims():
		err = ErrNotPicked
	case err == nil:
		err = modes.CanSend(settings.Mode)
	}
	return settings, err
}
