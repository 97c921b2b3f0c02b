package xmlrpc

import (
	"strings"
	"testing"

	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

func (l logger) wantSettings(want modem.Settings) {
	l.t.Helper()
	if got := l.Settings().WithDefaults(); got != want.WithDefaults() {
		l.t.Errorf("the settings are %+v", got)
	}
}

func TestEachModemCanBeChosenAndKeepsTheCarrier(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		l.want("2210", "modem.set_carrier", 1500)
		old := "RTTY"
		for _, name := range strings.Fields(strings.Trim(l.call("modem.get_names"), "[]"))[1:] {
			l.want(old, "modem.set_by_name", name)
			l.want(name, "modem.get_name")
			l.want("1500", "modem.get_carrier")
			old = name
		}
		l.call("modem.set_by_name", "bpsk63")
		l.wantSettings(modem.Settings{Mode: modem.PSK31, Baud: 62.5, ToneHz: 1500})
		l.want("PSK", "modem.get_mode")
		l.want("PSK63", "modem.get_submode")
		l.wantFault("no modem", "modem.set_by_name", "OLIVIA")
		for _, hz := range []int{-4, 0, 30, 30_000, 1<<31 - 1} {
			l.wantFault("Hz", "modem.set_carrier", hz)
		}
		l.want("1490", "modem.inc_carrier", -10)
		l.call("modem.set_by_name", "NULL")
		l.wantSettings(modem.Settings{})
	})
}

func TestTheOperatorsShiftRateAndSenseAreKept(t *testing.T) {
	for _, mode := range []modem.Mode{modem.RTTY, modem.ASCII} {
		run(t, mode, func(l logger) {
			mine := modem.Settings{Mode: mode, MarkHz: 1275, SpaceHz: 1725, Baud: 50, Reverse: true, Alphabet: modem.ITA2}
			if err := l.Tune(mine); err != nil {
				l.t.Fatal(err)
			}
			l.want("RTTY", "modem.set_by_name", "RTTY")
			l.call("modem.set_by_name", "CW")
			l.call("modem.set_carrier", 1000)
			l.call("modem.set_by_name", "RTTY")
			mine.MarkHz, mine.SpaceHz = 775, 1225
			l.wantSettings(mine)

			l.want("true", "main.set_reverse", false)
			l.want("true", "main.set_afc", false)
			l.want("false", "main.toggle_squelch")
			mine.Reverse, mine.NoAFC, mine.NoSquelch = false, true, true
			l.wantSettings(mine)
		})
	}
}

type finder struct {
	station.Input
	found modem.Settings
}

func (f finder) Reception() station.Reception {
	return station.Reception{Found: f.found, Status: modem.Status{Carrier: true, SNR: 5}}
}

func TestASearchShowsWhatItHasFoundAndCanBeFixedOnIt(t *testing.T) {
	found := modem.Settings{Mode: modem.RTTY, MarkHz: 1425, SpaceHz: 575, Baud: 75}
	run(t, modem.Auto, func(l logger) {
		l.want("RTTY", "modem.get_name")
		l.want("1000", "modem.get_carrier")
		l.want("50", "modem.get_quality")
		l.want("s/n 5 dB", "main.get_status1")
		l.call("modem.set_by_name", "RTTY")
		l.wantSettings(found)
	}, func(c *station.RadioConfig, _ *stationtest.Air) { c.Input = finder{c.Input, found} })
}

func TestACarrierWaitsForAModem(t *testing.T) {
	for _, mode := range []modem.Mode{modem.Auto, modem.AFSK1200} {
		run(t, mode, func(l logger) {
			l.want("NULL", "modem.get_name")
			l.want("2210", "modem.set_carrier", 800)
			l.want("800", "modem.get_carrier")
			l.wantSettings(modem.Settings{Mode: mode})
			l.call("modem.set_by_name", "CW")
			l.wantSettings(modem.Settings{Mode: modem.CW, ToneHz: 800})
		})
	}
}

func TestTheCarrierMovesTheTransmitterOfANarrowedBand(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		l.call("modem.set_carrier", 1000)
		l.call("modem.set_by_name", "CW")
		l.wantSettings(modem.Settings{Mode: modem.CW, ToneHz: 1000})
	}, stationtest.Skimming())
}
