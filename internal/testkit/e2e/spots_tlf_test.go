//go:build linux

package e2e

import "testing"

func TestTlfShowsOurSpotsInItsBandMap(t *testing.T) {
	t.Parallel()
	if ranTlfApart(t) {
		return
	}
	tnc := StartTNC(t, Markspace("run --in - --rate 12000 --frequency 14080k --mycall DL2000XYZ --spots tcp:7300"))
	tnc.Messages.Await(t, "tcp:127.0.0.1:7300")
	tlf := startTlf(t, "RULES=qso", "TELNETHOST=127.0.0.1", "TELNETPORT=7300", "CLUSTERLOGIN=N1CALL", "BANDMAP")

	// One station calls before Tlf has logged in, and the other after.
	Must(tnc.Input.Write(bandOf(caller{"--mode rtty --mark 2100", "\nCQ TEST N0CAL N0CAL CQ\nCQ TEST N0CAL N0CAL CQ\n"})))
	tlf.await(`14082\.1 +N0CAL`)
	Must(tnc.Input.Write(bandOf(caller{"--mode cw --tone 700 --wpm 30", "CQ CQ DE F/N0XYZ F/N0XYZ K"})))
	tlf.await(`14080\.7 +F/N0XYZ`)
}
