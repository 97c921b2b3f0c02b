package digipeater

import (
	"slices"
	"testing"
	"testing/synctest"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

// The rules are tested at the cmd: prompt, which sets them.
func TestItRepeatsOnItsOwnRadioWithNoClient(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sites := exchangetest.NewSeveral(t, []modem.Settings{{Mode: modem.AFSK1200}, {Mode: modem.AFSK1200}})
		identified := 0
		New(sites[1].Linked, Config{Call: ax25.Address{Call: "N0CALL"}, Identify: func() error { identified++; return nil }})
		sites[0].Run()
		sites[0].HearLine("A>B,N0CALL:zero")
		sites[1].HearLine("A>B,N0CALL:one")
		other, own := sites[0].Sent(3*IDPeriod), sites[1].Sent(0)
		if other != nil || !slices.Equal(own, []string{"A>B,N0CALL*:one"}) || identified != 1 {
			t.Errorf("the radios sent %q and %q, and it identified %d times", other, own, identified)
		}
	})
}
