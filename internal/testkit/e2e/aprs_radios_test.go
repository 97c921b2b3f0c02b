//go:build linux

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"markspace/internal/testkit/aprsis"
	"markspace/modem"
)

// The keys above the tables are meant for the two packet radios, and not for the teleprinter.
const threeAPRSRadios = `
mycall = "N0CALL-10"
position = "49.06N, 72.03W"
beacon = "1h"
digipeat = "wide"
igate = "%s"
passcode = %s
kiss = "tcp:0"

[[radio]]
mode = "afsk1200"
in = "-"
out = "vhf.wav"
digipeat-to = [0, 1]

[[radio]]
mode = "afsk300"
in = "-"
out = "hf.wav"
mycall = "N0CALL-11"
igate = "off"
beacon = "0s"

[[radio]]
mode = "rtty"
in = "-"
`

func TestOneFileMakesAGatewayBetweenBands(t *testing.T) {
	t.Parallel()
	server, settings := Must(aprsis.Listen(t.Context(), nil)), filepath.Join(t.TempDir(), "markspace.toml")
	if err := os.WriteFile(settings, fmt.Appendf(nil, threeAPRSRadios, server.Address, aprsis.Passcode), 0o600); err != nil {
		t.Fatal(err)
	}
	tnc := StartTNC(t, Markspace("run --log log --config", settings))
	tnc.Messages.Await(t, "IGate: logged in")
	server.HangUp()
	tnc.Messages.Await(t, "IGate: nothing passes")
	Must(tnc.Input.Write(burstOf(modem.Settings{Mode: modem.AFSK1200}, "N1CALL>APRS,WIDE2-2:>across")))
	Eventually(t, "the frame and the beacon", func() bool {
		Must(tnc.Input.Write(make([]byte, 4800)))
		return len(server.Lines()) >= 2 && strings.Count(tnc.Messages.String(), " sent ") >= 3
	})
	tnc.Stop(syscall.SIGTERM)

	const beacon = ":!4903.60N/07201.80W#"
	want := []string{"N0CALL-10>APZMKS,TCPIP*" + beacon + "\r\n", "N1CALL>APRS,WIDE2-2,qAO,N0CALL-10:>across\r\n"}
	if got := slices.Sorted(slices.Values(server.Lines())); !slices.Equal(got, want) || server.Logins() != 2 {
		t.Errorf("after %d logins the server has %q, want %q", server.Logins(), got, want)
	}
	for _, sent := range []string{
		"radio 0: sent afsk1200: N1CALL>APRS,N0CALL-10*,WIDE2-1:>across",
		"radio 1: sent afsk300: N1CALL>APRS,N0CALL-11*,WIDE2-1:>across",
		"radio 0: sent afsk1200: N0CALL-10>APZMKS" + beacon,
	} {
		tnc.Messages.Await(t, sent)
	}
	if told := tnc.Messages.String() + string(Must(os.ReadFile(filepath.Join(tnc.Dir, "log")))); strings.Contains(told, "radio 2: APRS") || strings.Contains(told, " "+aprsis.Passcode) {
		t.Errorf("it says:\n%s", told)
	}
}
