package tnc

import (
	"strings"
	"testing"
)

func TestAPRSSettingsThatCannotWorkAreRefused(t *testing.T) {
	const station, gate = "mode=afsk1200 mycall=N0CALL out=a.wav ", "mycall=N0CALL igate=server "
	for settings, want := range map[string]string{
		station + "digipeat=WIDE alias=A,B max-hops=7 viscous=9s":       "",
		station + "beacon=10m position=-33.9,151.2 beacon-path=WIDE2-1": "",
		gate + "passcode=0 beacon=10m position=0,1":                     "",
		"digipeat=off igate=off position=1,2":                           "",

		station + "digipeat=on":                                   "use fill-in, wide or off",
		station + "max-hops=8":                                    "--max-hops 8 is out of range",
		station + "viscous=10s":                                   "--viscous 10s is out of range",
		station + "alias=TOOLONG":                                 "--alias: ",
		station + "digipeat=wide digipeat-to=1":                   "names radio 1, and the last is radio 0",
		station + "digipeat-to=left":                              "not the number of a radio",
		station + "relay-repaired=maybe":                          "use on or off",
		station + "beacon=10m":                                    "give --position",
		station + "beacon=9s position=1,2":                        "more often than the limit",
		station + "beacon=-1m position=1,2":                       "more often than the limit",
		station + "position=91,0":                                 "--position: ",
		station + "symbol=house":                                  "not an APRS symbol",
		station + "beacon-to=moon":                                "use air, net or both",
		station + "beacon=1h position=1,2 beacon-to=net":          "give --igate",
		"out=a.wav digipeat=wide":                                 "give --mycall",
		"out=a.wav digipeat=wide mycall=NOCALL":                   "give --mycall",
		"out=a.wav digipeat=wide mycall=DL/N0CALL":                "give --mycall",
		"out=a.wav beacon=1h position=1,2":                        "give --mycall",
		"igate=server passcode=1":                                 "give --mycall",
		"mycall=N0CALL digipeat=wide":                             "give --out",
		"mycall=N0CALL beacon=1h position=1,2":                    "give --out",
		gate:                                                      "give --passcode",
		gate + "passcode=98765":                                   "--passcode: it must be a number",
		gate + "passcode=1 igate-send=on":                         "give --out",
		gate + "passcode=-1 igate-send=on out=a.wav":              "other than -1",
		gate + "passcode=-1 beacon=1h position=1,2 beacon-to=net": "other than -1",
		gate + "passcode=1 igate-path=A,B,C,D,E,F,G,H,I":          "the limit is 8",
		"igate=yes":               "name one of APRS-IS",
		"digipeat=no igate=false": "",
		"igate=http://server":     "is not HOST or HOST:PORT",
	} {
		err := optionsOf(t, settings).Check()
		if (err == nil) != (want == "") || err != nil && (!strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "98765")) {
			t.Errorf("%s: %v, want %q", settings, err, want)
		}
	}
}

func TestTheBeaconSaysWhatTheStationIs(t *testing.T) {
	for settings, want := range map[string]string{
		"out=a.wav":                                 "air !0130.00S/00215.00E-",
		"out=a.wav digipeat=wide igate=server":      "both !0130.00S/00215.00E#",
		"out=a.wav digipeat=fill-in comment=hi":     "air !0130.00S100215.00E#hi",
		"igate=server":                              "net !0130.00SR00215.00E&",
		"out=a.wav igate=server igate-send=on":      "both !0130.00SI00215.00E&",
		"out=a.wav igate=s beacon-to=air symbol=/y": "air !0130.00S/00215.00Ey",
	} {
		s := optionsOf(t, "mode=afsk1200 beacon=1h position=-1.5,2.25 "+settings).aprsOf(0)
		if got := s.beaconTo + " " + string(s.beaconText); got != want {
			t.Errorf("%s: %q, want %q", settings, got, want)
		}
	}
}
