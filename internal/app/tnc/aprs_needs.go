package tnc

import (
	"errors"
	"fmt"

	"markspace/internal/aprs/digipeater"
	"markspace/internal/aprs/igate"
	"markspace/internal/base/usage"
)

// checkServices finds what a digipeater, an IGate or a beacon lacks.
func (o Options) checkServices() error {
	for number, r := range o.Radios {
		if name, err := o.lackOf(number); err != nil {
			return o.about(number, r.Origin.Blame(name, usage.Wrong(fmt.Errorf("--%s %w", name, err))))
		}
	}
	return nil
}

var (
	errNeedsCall   = errors.New("needs a call sign of up to six letters and digits, such as N0CALL-10; give --mycall")
	errNeedsOutput = errors.New("needs a transmitter; give --out and --ptt")
	errOnlyListens = errors.New("needs a passcode other than -1, with which the server takes nothing from us; give yours as --passcode")
	errNeedsIGate  = errors.New("needs a server; give --igate and --passcode")
)

// lackOf names the first setting of a radio that cannot work, and says why.
func (o Options) lackOf(number int) (name string, err error) {
	r, s := o.Radios[number], o.aprsOf(number)
	digipeats, gates, beacons := s.rules.Kind != digipeater.Plain, s.login.Server != "", s.beaconText != nil
	noCall, noOutput := s.call.Call == "", r.Out == "" // one that is ReceiveOnly has been told why
	switch {
	case digipeats && noCall:
		return "digipeat", errNeedsCall
	case gates && noCall:
		return "igate", errNeedsCall
	case gates && r.Passcode == "":
		return "igate", errors.New("needs your passcode for APRS-IS; give --passcode")
	case gates && s.igateSend && s.login.Passcode == igate.ListenOnly:
		return "igate-send", errOnlyListens
	case gates && s.igateSend && noOutput:
		return "igate-send", errNeedsOutput
	case beacons && noCall:
		return "beacon", errNeedsCall
	case beacons && s.position == nil:
		return "beacon", errors.New("needs to know where the station is; give --position")
	case beacons && s.beaconTo != "air" && !gates:
		return "beacon-to", errNeedsIGate
	case beacons && s.beaconTo != "air" && s.login.Passcode == igate.ListenOnly:
		return "beacon-to", errOnlyListens
	case beacons && s.beaconTo != "net" && noOutput:
		return "beacon", errNeedsOutput
	case digipeats:
		return o.lackToRepeatOn(number, s.repeatOn)
	}
	return "", nil
}

func (o Options) lackToRepeatOn(own int, radios []int) (name string, err error) {
	for _, number := range radios {
		switch {
		case number >= len(o.Radios):
			return "digipeat-to", fmt.Errorf("names radio %d, and the last is radio %d", number, len(o.Radios)-1)
		case o.Radios[number].Out == "" && number == own:
			return "digipeat", errNeedsOutput
		case o.Radios[number].Out == "":
			return "digipeat-to", fmt.Errorf("names radio %d, which %w", number, errNeedsOutput)
		}
	}
	return "", nil
}
