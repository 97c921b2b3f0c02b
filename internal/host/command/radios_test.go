package command

import (
	"strings"
	"testing"
	"testing/synctest"

	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

func TestEachRadioHasAPromptOfItsOwn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var tncs []terminal
		for _, site := range exchangetest.NewSeveral(t, []modem.Settings{packet, packet}) {
			server, err := New(site.Linked, myCall)
			if err != nil {
				t.Fatal(err)
			}
			tncs = append(tncs, terminal{Site: site, server: server, t: t})
		}
		tncs[0].Run()
		idle, busy := tncs[0].another(), tncs[1].another()

		busy.set("maxframe 1", "txdelay 50", "retry 1")
		busy.HearLine("N1CALL>APRS,N0CALL:x")
		busy.expect(moment, "N1CALL>APRS")
		busy.set("c n2call")
		busy.expectSent("N1CALL>APRS,N0CALL*:x", "N0CALL>N2CALL:<SABM P>", "N0CALL>N2CALL:<SABM P>")

		idle.expectSent()
		if shown := idle.say("mheard\rmaxframe\rtxdelay\r"); strings.Contains(shown, "N1CALL") ||
			!strings.Contains(shown, "MAXFRAME 4") || !strings.Contains(shown, "TXDELAY 30") || idle.Linked.Links.Params.Window != 4 {
			t.Errorf("the other radio's terminal shows %q", shown)
		}
	})
}
