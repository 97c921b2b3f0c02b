package beacon

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

// The schedules of a TNC-2 are tested at the cmd: prompt.
func TestTheFirstComesEarlyAndOneThatIsHeldBackIsNotLost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		site, began, sent := exchangetest.New(t, modem.Settings{Mode: modem.AFSK1200}), time.Now(), make(chan int, 10)
		minute := func() int { return int(time.Since(began).Minutes()) }
		b := New(site.Linked, func() error { sent <- minute(); return nil })
		b.Ready = func() bool { return minute() < 10 || minute() >= 15 }
		b.Start(Schedule{First: time.Minute, Period: 10 * time.Minute})
		site.Run()
		if got := []int{<-sent, <-sent, <-sent}; !slices.Equal(got, []int{1, 15, 25}) {
			t.Errorf("sent in the minutes %v", got)
		}
	})
}
