package exchange_test

import (
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

func TestTuneIsRefusedWhileALinkExists(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		packet := modem.Settings{Mode: modem.AFSK300}
		site := exchangetest.New(t, packet)
		path := []ax25.Address{{Call: "DIGI"}, {Call: "RELAY", SSID: 2}}
		if _, err := site.Linked.Links.Connect(ax25.Address{Call: "N0CALL"}, ax25.Address{Call: "N1CALL"}, path); err != nil {
			t.Fatal(err)
		}
		site.Run()

		want := []exchange.LinkState{{Local: "N0CALL", Remote: "N1CALL", Path: "DIGI,RELAY-2", State: "connecting"}}
		if got := site.Linked.LinkStates(); !slices.Equal(got, want) {
			t.Errorf("the links are %v, want %v", got, want)
		}
		others := []modem.Settings{{Mode: modem.RTTY}, {Mode: modem.AFSK300, MarkHz: 2110, SpaceHz: 2310}}
		for _, other := range others {
			if err := site.Linked.Tune(other); !errors.Is(err, exchange.ErrConnected) || site.Settings() != packet {
				t.Errorf("tuning to %+v during a link gave %v", other, err)
			}
		}
		if err := site.Linked.Tune(packet.WithDefaults()); err != nil {
			t.Errorf("tuning to the same signal gave %v", err)
		}

		time.Sleep(10 * time.Minute) // nobody answers
		if err := site.Linked.Tune(others[0]); err != nil || site.Settings() != others[0] || site.Linked.LinkStates() != nil {
			t.Errorf("tuning after the link gave %v", err)
		}
	})
}
