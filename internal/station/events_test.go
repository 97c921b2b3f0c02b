package station_test

import (
	"strings"
	"testing"

	"markspace/internal/station/stationtest"
	"markspace/modem"
)

func TestAStalledSubscriberIsNamedAndItsLossCounted(t *testing.T) {
	rig := stationtest.Start(t, modem.Settings{Mode: modem.RTTY})
	log := rig.Subscribe("the log")
	defer log.Close()
	for range cap(log.Events) + 7 {
		rig.Input.Char(modem.Char{})
	}
	for range cap(log.Events) {
		<-log.Events
	}
	rig.Input.Char(modem.Char{})
	rig.Input.Char(modem.Char{})
	for _, want := range []string{"the log has stopped reading", "the log is reading again; it missed 7 "} {
		if strings.Count(rig.Log.String(), want) != 1 {
			t.Errorf("%q is not once in %s", want, rig.Log)
		}
	}
}
