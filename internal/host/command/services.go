package command

import (
	"markspace/internal/ax25"
	"markspace/internal/ax25/beacon"
	"markspace/internal/ax25/digipeater"
)

// This file ties parameters to the services that work with no terminal attached.

func (t *tnc) setDigipeater() error {
	config := digipeater.Config{Alias: t.myAlias}
	if t.digipeat && t.mayTransmit() == nil {
		config.Call = t.myCall
	}
	if t.hID {
		config.Identify = t.sendID
	}
	t.digipeater.Config = config
	return nil
}

func (t *tnc) setBeacon() error {
	t.beacon.Start(beacon.Schedule{Period: t.beaconTime.span(longUnit), AfterQuiet: t.beaconTime.after})
	return nil
}

func (t *tnc) sendBeacon() error {
	if t.bText == "" {
		return nil
	}
	return t.sendUI(t.radio.Writer, ax25.Address{Call: "BEACON"}, []byte(t.bText))
}

// sendID names the station, with /R for "relay" as a TNC-2 has it.
func (t *tnc) sendID() error {
	return t.sendUI(t.radio.Writer, ax25.Address{Call: "ID"}, []byte(t.myCall.String()+"/R"))
}
