package beacon

import (
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

func TestOnlyItsOwnRadioBreaksTheQuiet(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sites := exchangetest.NewSeveral(t, []modem.Settings{{Mode: modem.AFSK1200}, {Mode: modem.AFSK1200}})
		var sent [2]int
		for i, site := range sites {
			New(site.Linked, func() error { sent[i]++; return nil }).Start(Schedule{Period: time.Minute, AfterQuiet: true})
		}
		sites[0].Run()
		for range 5 {
			time.Sleep(time.Minute / 2)
			sites[1].HearLine("A>B:x")
		}
		if sent != [2]int{1, 0} {
			t.Errorf("the quiet and the busy radio sent %v beacons", sent)
		}
	})
}
