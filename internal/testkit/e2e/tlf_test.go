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

// ranTlfApart is ranInOwnNetwork for a test that needs Tlf.
func ranTlfApart(t *testing.T) bool {
	peer.Need(t, "tlf")
	peer.Need(t, "tmux")
	return ranInOwnNetwork(t)
}

// A tlf is that logger, as N1CALL, in a terminal of 80 by 25.
type tlf struct {
	t    *testing.T
	home string
}

// startTlf takes the lines of its logcfg.dat.
func startTlf(t *testing.T, settings ...string) tlf {
	l := tlf{t, t.TempDir()}
	Must(0, os.WriteFile(filepath.Join(l.home, "logcfg.dat"), []byte("CALL=N1CALL\n"+strings.Join(settings, "\n")+"\n"), 0o600))
	Start(t, l.tmux("-D")) // in the foreground, so that it ends with the test, and hangs up on Tlf
	Eventually(t, "tmux", func() bool {
		return l.tmux("-N", "new-session", "-d", "-x", "80", "-y", "25", "tlf", "--no-rig").Run() == nil
	})
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("Tlf shows:\n" + l.screen())
		}
	})
	l.await("Press any key")
	l.press("Enter")
	return l
}

func (l tlf) tmux(args ...string) *exec.Cmd {
	command := exec.Command("tmux", append([]string{"-S", "socket", "-f", os.DevNull}, args...)...)
	command.Dir, command.Env = l.home, PrivateEnv(l.home)
	return command
}

func (l tlf) screen() string { return string(Must(l.tmux("capture-pane", "-p").Output())) }

// press takes text, and keys by tmux's names for them.
func (l tlf) press(keys ...string) { Must(0, l.tmux(append([]string{"send-keys"}, keys...)...).Run()) }

func (l tlf) await(pattern string) {
	l.t.Helper()
	Eventually(l.t, pattern, func() bool { return regexp.MustCompile(pattern).MatchString(l.screen()) })
}
