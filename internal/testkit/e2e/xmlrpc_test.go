//go:build linux

package e2e

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/testkit/peer"
)

func TestTlfWorksAnRTTYExchangeWithMinimodem(t *testing.T) {
	t.Parallel()
	peer.Need(t, "minimodem")
	if ranTlfApart(t) {
		return
	}
	ours, theirs := filepath.Join(t.TempDir(), "ours.wav"), filepath.Join(t.TempDir(), "theirs.wav")
	tnc := StartTNC(t, Markspace("run --mode rtty --in - --rate 8000 --xmlrpc 7362 --out", ours))
	minimodem := func(input string, args ...string) string {
		return peer.Run(t, input, "minimodem", append(args, "-q", "-R", "8000", "-M", "2125", "-S", "2295", "rtty")...)
	}
	copied := func(text string) {
		t.Helper()
		Eventually(t, "minimodem to print "+text, func() bool {
			return Must(os.Stat(ours)).Size() > wavHeader && strings.Contains(minimodem("", "--rx", "-f", ours), text)
		})
	}
	answer := func(text string) {
		minimodem(text, "--tx", "-f", theirs)
		Must(tnc.Input.Write(slices.Concat(Must(os.ReadFile(theirs))[wavHeader:], Silence(time.Second))))
	}

	tlf := startTlf(t, "RULES=cqww", "FLDIGI", "RTTYMODE", "DKF3=@ 599 14")
	tlf.await("DIG")
	tlf.press(":miniterm", "Enter", "F1")
	copied("CQ DE N1CALL TEST")
	answer("\nDE N0CAL N0CAL K\n")
	tlf.await("DE N0CAL N0CAL K")
	tlf.press("N0CAL", "Enter")
	copied("N0CAL 599 14")
	answer("\nTU 599 05 MA\n")
	tlf.await("TU 599 05 MA")
	tlf.press("BSpace", "BSpace", "05 MA", "Enter") // in place of the zone that Tlf has guessed
	copied("TU N1CALL")
	Eventually(t, "the contact in Tlf's log", func() bool {
		return regexp.MustCompile(`DIG .* N0CAL +599 +599 +05 MA`).Match(Must(os.ReadFile(filepath.Join(tlf.home, "cqww.log"))))
	})
	tnc.Finish()
}

func TestXMLRPCBeyondLoopbackNeedsTheToken(t *testing.T) {
	t.Parallel()
	if ranInOwnNetwork(t) {
		return
	}
	log := filepath.Join(t.TempDir(), "log")
	tnc := StartTNC(t, Markspace("run --mode cw --in - --xmlrpc 0.0.0.0:7362 --log", log))
	tnc.Messages.Await(t, "/RPC2?token=")
	token := regexp.MustCompile(`token=(\w+)`).FindStringSubmatch(tnc.Messages.String())[1]
	for query, want := range map[string]string{"": "the token is missing", "?token=" + token: "<value>CW</value>"} {
		call := strings.NewReader("<methodCall><methodName>modem.get_name</methodName></methodCall>")
		response := Must(http.Post("http://127.0.0.1:7362/RPC2"+query, "text/xml", call))
		if got := string(Must(io.ReadAll(response.Body))); !strings.Contains(got, want) {
			t.Errorf("with %q the answer is %s", query, got)
		}
		response.Body.Close()
	}
	tnc.Finish()
	if logged := string(Must(os.ReadFile(log))); strings.Contains(logged, token) || !strings.Contains(logged, "refused") {
		t.Errorf("the log has:\n%s", logged)
	}
}
