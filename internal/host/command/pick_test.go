package command

import (
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station/stationtest"
	"markspace/modem"
)

func TestAPickedSignalIsAnsweredWithoutNamingItsMode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, modem.Settings{}, Options{}, stationtest.Skimming(modem.Settings{Mode: modem.RTTY}))
		if err := c.Pick(1); err != nil {
			t.Fatal(err)
		}
		c.Send("mycall N0CALL\rrbaud 50\rx\r\x0fCQ\x04")
		c.read(time.Second)
		c.expectStory(`\[\{1f\}CQ\]`)
		if settings := c.Settings(); settings != (modem.Settings{}) {
			t.Errorf("the search has become %+v", settings)
		}
	})
}
