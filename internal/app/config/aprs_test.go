package config

import "testing"

func TestAPRSSettingsAreTakenAsPeopleTypeThem(t *testing.T) {
	got := setupIn(t, fileWith(t, `
digipeat = false
igate = false
passcode = 13023
position = [-33.9, 151]
beacon-path = ["WIDE1-1", "WIDE2-1"]
igate-path = "WIDE1-1"`)).Radios[0].APRS
	if got.Digipeat != "off" || got.IGate != "off" || got.Passcode != "13023" || got.Position != "-33.9,151" ||
		got.BeaconPath != "WIDE1-1,WIDE2-1" || got.IGatePath != "WIDE1-1" {
		t.Errorf("got %+v", got)
	}
}
