//go:build linux

package systems

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"markspace/internal/testkit/e2e"
	"markspace/internal/testkit/peer"
)

// guestPatience is how long a boot or a command may take on a very busy machine.
const guestPatience = 5 * time.Minute

// A guest is Debian in QEMU. What it writes to its disk is thrown away.
type guest struct {
	qemu           *e2e.Process
	shell, monitor dialogue
}

// A dialogue is a connection to one of QEMU's character devices.
type dialogue struct {
	net.Conn
	answers *bufio.Reader
}

// readTo returns what comes before a mark.
func (d dialogue) readTo(t *testing.T, mark string) string {
	t.Helper()
	e2e.Must(0, d.SetReadDeadline(time.Now().Add(guestPatience)))
	for text := ""; ; {
		more, err := d.answers.ReadString(mark[len(mark)-1])
		if text += more; err != nil {
			t.Fatalf("no %q after %q: %v", mark, text, err)
		}
		if before, found := strings.CutSuffix(text, mark); found {
			return before
		}
	}
}

// bootGuest starts the system that .ci/systems has made. QEMU gets more
// arguments, and the files as its descriptors from 3 up.
func bootGuest(t *testing.T, files []*os.File, more ...string) *guest {
	system := filepath.Join(e2e.Must(os.UserHomeDir()), ".cache/markspace/debian")
	if _, err := os.Stat(system + "/disk"); err != nil {
		t.Fatalf("%v; .ci/systems makes it", err)
	}
	g := &guest{}
	for name, d := range map[string]*dialogue{"shell": &g.shell, "monitor": &g.monitor} {
		near, far := socketPair(t)
		*d = dialogue{near, bufio.NewReader(near)}
		more = append(more, "-chardev", fmt.Sprintf("socket,id=%s,fd=%d", name, 3+len(files)))
		files = append(files, far)
	}
	command := peer.QEMU(t.Context(), t, system+"/vmlinuz", system+"/initrd.img", "root=/dev/vda rw systemd.debug_shell=ttyS1", append(more,
		"-m", "1024", "-drive", "if=virtio,format=raw,snapshot=on,file="+system+"/disk",
		// While it works, the guest's clock counts instructions, so a busy host
		// cannot make it lose sound. While it is idle, the clock is the host's.
		"-icount", "shift=0,sleep=on",
		"-serial", "chardev:shell", "-mon", "monitor,mode=control",
	)...)
	command.ExtraFiles = files
	g.qemu = e2e.Start(t, command)
	for _, file := range files {
		file.Close() // so that the end of QEMU shows at once
	}
	g.monitor.readTo(t, "\n")
	g.order(t, "qmp_capabilities", nil)
	g.awaitBoot(t)
	return g
}

func (g *guest) awaitBoot(t *testing.T) {
	g.shell.readTo(t, ":/# ")
	fmt.Fprintln(g.shell, "stty -echo -onlcr; export TERM=dumb SYSTEMD_PAGER=; PS1=$(echo rea)dy: PS2= exec dash")
	g.shell.readTo(t, "ready:")
	g.await(t, "[ -S /run/systemd/private ]")
	g.run(t, "systemctl is-system-running --wait")
}

func (g *guest) reboot(t *testing.T) {
	g.run(t, "systemd-run --on-active=1 --timer-property AccuracySec=1 systemctl reboot")
	g.awaitBoot(t)
}

// try runs a script as root, and returns what it printed and whether it succeeded.
func (g *guest) try(t *testing.T, script string) (string, bool) {
	t.Helper()
	fmt.Fprintf(g.shell, "(set -e\n%s\n) </dev/null 2>&1; echo \"<status $?>\"\n", script)
	printed := g.shell.readTo(t, "<status ")
	return strings.TrimSpace(printed), g.shell.readTo(t, ">\nready:") == "0"
}

// run is try for a script that must succeed.
func (g *guest) run(t *testing.T, script string) string {
	t.Helper()
	printed, ok := g.try(t, script)
	if !ok {
		t.Fatalf("%s\nfailed:\n%s", script, printed)
	}
	return printed
}

// await waits for a condition, for a minute by the guest's clock.
func (g *guest) await(t *testing.T, condition string) {
	t.Helper()
	g.run(t, "for try in $(seq 120); do "+condition+" && exit; sleep 0.5; done; false")
}

// order gives a command in QMP, the protocol of QEMU's monitor.
func (g *guest) order(t *testing.T, command string, arguments map[string]any) {
	t.Helper()
	if arguments == nil {
		arguments = map[string]any{}
	}
	e2e.Must(0, json.NewEncoder(g.monitor).Encode(map[string]any{"execute": command, "arguments": arguments}))
	for { // past any events
		var answer struct{ Return, Error json.RawMessage }
		e2e.Must(0, json.Unmarshal([]byte(g.monitor.readTo(t, "\n")), &answer))
		if answer.Error != nil {
			t.Fatalf("%s %v: %s", command, arguments, answer.Error)
		}
		if answer.Return != nil {
			return
		}
	}
}

// socketPair returns a connection, and its far end for another program.
func socketPair(t *testing.T) (net.Conn, *os.File) {
	ends := e2e.Must(syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0))
	near, far := os.NewFile(uintptr(ends[0]), "near"), os.NewFile(uintptr(ends[1]), "far")
	defer near.Close()
	conn := e2e.Must(net.FileConn(near))
	t.Cleanup(func() { conn.Close() })
	return conn, far
}
