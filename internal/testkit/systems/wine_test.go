//go:build linux

package systems

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"markspace/internal/testkit/e2e"
	"markspace/internal/testkit/peer"
)

// inSandbox is set in the environment of the run that ranInSandbox makes.
const inSandbox = "MARKSPACE_TEST_SANDBOX"

// ranInSandbox runs the test again where it has no device of this computer and
// no network but a loopback of its own, since Wine would make COM ports of the
// real serial ports. Wine's servers end with that run, inside which this reports false.
func ranInSandbox(t *testing.T) bool {
	if os.Getenv(inSandbox) != "" {
		if ports := e2e.Must(filepath.Glob("/dev/tty?*")); len(ports) > 0 {
			t.Fatalf("Wine could reach %v", ports)
		}
		return false
	}
	scratch := t.TempDir()
	again := exec.CommandContext(t.Context(), peer.Need(t, "bwrap"), "--unshare-all", "--die-with-parent",
		"--ro-bind", "/", "/", "--dev", "/dev", "--proc", "/proc", "--tmpfs", "/sys", "--tmpfs", "/run", "--bind", scratch, scratch,
		os.Args[0], "-systems", "-test.v", "-test.run=^"+t.Name()+"$")
	again.Env = append(e2e.PrivateEnv(scratch), inSandbox+"=1")
	output, err := again.CombinedOutput()
	t.Logf("%s", output)
	if err != nil || !strings.Contains(string(output), "--- PASS: "+t.Name()+" ") {
		t.Errorf("the run in the sandbox failed: %v", err)
	}
	return true
}

// A windows is a fresh Wine with the archive for Windows unpacked in it.
type windows struct {
	prefix, program string
	env             []string
}

func startWindows(t *testing.T) windows {
	home := t.TempDir()
	w := windows{prefix: filepath.Join(home, "wine")}
	w.env = append(e2e.PrivateEnv(home), "WINEPREFIX="+w.prefix, "WINEDEBUG=-all", "DISPLAY=", "LC_ALL=C.UTF-8",
		"WINEDLLOVERRIDES=mscoree,mshtml=") // or it offers to download these
	e2e.Must(0, os.Mkdir(w.prefix, 0o700))
	t.Cleanup(func() { // or the server may save its registry into the folder while that is being removed
		stop := exec.Command("sh", "-c", "wineserver --kill; wineserver --wait")
		stop.Env = w.env
		if err := stop.Run(); err != nil {
			t.Errorf("stopping Wine: %v", err)
		}
	})
	// These leave servers behind, which must not inherit a pipe that is waited for.
	for _, words := range [][]string{{"wineserver", "--persistent"}, {"wine", "wineboot", "--init"}, {"wine", "winecfg", "-v", "win10"}} {
		command := exec.Command(peer.Need(t, words[0]), words[1:]...)
		command.Env = w.env
		if err := command.Run(); err != nil {
			t.Fatalf("%s: %v", command, err)
		}
	}
	w.addProcessPrng(t)
	folder := filepath.Join(w.prefix, "drive_c", "Program Files", "markspace")
	peer.Run(t, "", "unzip", "-j", built(t, "markspace-%s-windows-amd64.zip"), "*/markspace.exe", "-d", folder)
	w.program = filepath.Join(folder, "markspace.exe")
	return w
}

// addProcessPrng supplies the source of random numbers that Go's runtime needs,
// which Windows 10 has and Wine 8.0 lacks, by passing it on to an older one.
func (w windows) addProcessPrng(t *testing.T) {
	exports := filepath.Join(t.TempDir(), "exports.def")
	e2e.Must(0, os.WriteFile(exports, []byte("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n"), 0o600))
	peer.Run(t, "", "x86_64-w64-mingw32-gcc", "-shared", "-nostdlib", "-Wl,--entry=0", exports,
		"-o", filepath.Join(w.prefix, "drive_c/windows/system32/bcryptprimitives.dll"))
}

// markspace is a command for e2e.Start or e2e.StartTNC. It splits flags at spaces.
func (w windows) markspace(flags string, more ...string) *exec.Cmd {
	command := exec.Command("wine", append(append([]string{w.program}, strings.Fields(flags)...), more...)...)
	command.Env = w.env
	return command
}

// plug makes a device of the sandbox a COM port.
func (w windows) plug(number int, device string) {
	e2e.Must(0, os.Symlink(device, filepath.Join(w.prefix, "dosdevices", fmt.Sprint("com", number))))
}
