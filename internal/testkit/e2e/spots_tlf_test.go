//go:build linux

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
)

const tlfSettings = `RULES=qso
CALL=N1CALL
TELNETHOST=127.0.0.1
TELNETPORT=7300
CLUSTERLOGIN=N1CALL
BANDMAP
`

// startTlf runs the logger in a terminal of 80 by 25, and returns what reads its screen.
func startTlf(t *testing.T) (screen func() string) {
	home := t.TempDir()
	Must(0, os.WriteFile(filepath.Join(home, "logcfg.dat"), []byte(tlfSettings), 0o600))
	tmux := func(args ...string) *exec.Cmd {
		command := exec.Command("tmux", append([]string{"-S", "socket", "-f", os.DevNull}, args...)...)
		command.Dir, command.Env = home, PrivateEnv(home)
		return command
	}
	Start(t, tmux("-D")) // in the foreground, so that it ends with the test, and hangs up on Tlf
	Eventually(t, "tmux", func() bool {
		return tmux("-N", "new-session", "-d", "-x", "80", "-y", "25", "tlf", "--no-rig").Run() == nil
	})
	screen = func() string { return string(Must(tmux("capture-pane", "-p").Output())) }
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("Tlf shows:\n" + screen())
		}
	})
	Eventually(t, "Tlf's greeting", func() bool { return strings.Contains(screen(), "Press any key") })
	Must(0, tmux("send-keys", "Enter").Run())
	return screen
}

func TestTlfShowsOurSpotsInItsBandMap(t *testing.T) {
	t.Parallel()
	peer.Need(t, "tlf")
	peer.Need(t, "tmux")
	if ranInOwnNetwork(t) {
		return
	} else if os.Getenv(inOwnNetwork) == "" { // Tlf can talk to other loggers, so it never runs on a real network
		peer.Missing(t, "a network namespace")
	}
	tnc := StartTNC(t, Markspace("run --in - --rate 12000 --frequency 14080k --mycall DL2000XYZ --spots tcp:7300"))
	tnc.Messages.Await(t, "tcp:127.0.0.1:7300")
	screen := startTlf(t)
	awaitOnMap := func(pattern string) {
		Eventually(t, pattern, func() bool { return regexp.MustCompile(pattern).MatchString(screen()) })
	}

	// One station calls before Tlf has logged in, and the other after.
	Must(tnc.Input.Write(bandOf(caller{"--mode rtty --mark 2100", "\nCQ TEST N0CAL N0CAL CQ\nCQ TEST N0CAL N0CAL CQ\n"})))
	awaitOnMap(`14082\.1 +N0CAL`)
	Must(tnc.Input.Write(bandOf(caller{"--mode cw --tone 700 --wpm 30", "CQ CQ DE F/N0XYZ F/N0XYZ K"})))
	awaitOnMap(`14080\.7 +F/N0XYZ`)
}
