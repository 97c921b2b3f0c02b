package command

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/modem"
)

func TestVersion22AtThePrompt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t, "conmode trans", "paclen 0")
		near.set("v22 on", "emax 63")
		connect(near, far)
		up := randomText(50_000)
		near.Send(up)
		if got := far.read(3 * time.Minute); got != up {
			t.Errorf("%d of %d bytes arrived", len(got), len(up))
		}
		if log := far.Log.String(); !strings.Contains(log, "link from N0CALL to N1CALL is up, with AX.25 2.2") {
			t.Errorf("the log has %q", log)
		}
	})
}

func TestHBaudKeepsAModemThatHasTheRate(t *testing.T) {
	bpsk, half := modem.Settings{Mode: modem.BPSK300}, modem.Settings{Mode: modem.G3RUH9600, Baud: 4800}
	for _, c := range []struct {
		start    modem.Settings
		commands string
		want     modem.Settings
	}{
		{bpsk, "hbaud 300;baudot;packet", bpsk},
		{bpsk, "hbaud 1200", modem.Settings{Mode: modem.AFSK1200}},
		{half, "baudot;packet", half},
		{half, "hbaud 9600", modem.Settings{Mode: modem.G3RUH9600}},
		{packet, "hbaud 4800", half},
	} {
		synctest.Test(t, func(t *testing.T) {
			terminal := start(t, c.start, myCall)
			terminal.set(strings.Split(c.commands, ";")...)
			if got := terminal.Settings().WithDefaults(); got != c.want.WithDefaults() {
				t.Errorf("in %s, %s gives %+v", c.start.Mode, c.commands, got)
			}
		})
	}
}
