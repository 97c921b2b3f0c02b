package tnc

import (
	"testing"

	"markspace/modem"
)

func TestSettingsAreDescribedAsFarAsTheyMatter(t *testing.T) {
	for _, c := range []struct {
		settings modem.Settings
		onBox    bool
		want     string
	}{
		{modem.Settings{}, false, "mode auto"},
		{modem.Settings{Mode: modem.RTTY, Reverse: true}, false, "mode rtty, 45.45 Bd, mark 2295 Hz, space 2125 Hz, 5 bits, reversed"},
		{modem.Settings{Mode: modem.CW, WPM: 25, NoSquelch: true}, false, "mode cw, tone 700 Hz, 25 wpm, squelch off"},
		{modem.Settings{Mode: modem.G3RUH9600}, false, "mode g3ruh9600, 9600 Bd"},
		{modem.Settings{Mode: modem.RTTY, Baud: 50}, true, "mode rtty, 50 Bd"},
	} {
		if got := describeSettings(c.settings, c.onBox); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
