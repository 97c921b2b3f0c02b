package command

import (
	"markspace/internal/aprs/beacon"
	"markspace/internal/aprs/digipeater"
	"markspace/internal/ax25"
)

// This file ties parameters to the services that work with no terminal attached.

// addServices joins the radio's digipeater, so that no frame is repeated twice.
func (t *tnc) addServices(shared *digipeater.Digipeater) {
	if t.digipeater = shared; shared == nil {
		t.digipeater = digipeater.New(t.radio)
	}
	t.digipeater.Rules = append(t.digipeater.Rules, &t.repeating)
	t.beacon = beacon.New(t.radio, t.sendBeacon)
}

// digipeating is a TNC-2's switch, with APRS's two kinds of digipeater as further positions.
func digipeating(field *string) *value {
	parse := func(text string) (string, error) {
		if word := firstPort(text); kinds[word] != digipeater.Plain {
			return word, nil
		}
		on, err := parseOnOff(text)
		return formatOnOff(on), err
	}
	return typed(field, "ON, OFF, FILL-IN, WIDE", parse, func(word string) string { return word })
}

var kinds = map[string]digipeater.Kind{"FILL-IN": digipeater.FillIn, "WIDE": digipeater.Wide}

func (t *tnc) setDigipeater() error {
	t.repeating, t.digipeater.Identify = digipeater.Rules{}, nil
	if t.digipeat != "OFF" && t.mayTransmit() == nil {
		t.repeating = digipeater.Rules{
			From: t.radio.Number(), Call: t.myCall, As: t.myCall, Kind: kinds[t.digipeat], MaxHops: digipeater.UsualMaxHops,
		}
	}
	if t.myAlias.Call != "" {
		t.repeating.Aliases = []ax25.Address{t.myAlias}
	}
	if t.hID {
		t.digipeater.Identify = t.sendID
	}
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
