//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"markspace/internal/testkit/peer"
)

const privateBus = `<busconfig><listen>unix:path=%s/bus</listen><policy context="default">
<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>`

// Avahi wants a folder in /run that belongs to a user of its own, and a test's namespace has only root.
const avahiScript = `mount -t tmpfs none /run && mount --bind passwd /etc/passwd && mount --bind group /etc/group &&
PATH=$PATH:/usr/sbin exec avahi-daemon --no-drop-root --no-chroot --no-rlimits --file "$PWD/avahi.conf"`

// browseWithAvahi starts a D-Bus, an Avahi and an avahi-browse that know only of each other.
func browseWithAvahi(t *testing.T, hostName string, unshare ...string) (daemon, browser *Process) {
	home := t.TempDir()
	for name, text := range map[string]string{
		"bus.conf":   fmt.Sprintf(privateBus, home),
		"avahi.conf": "[server]\nhost-name=" + hostName + "\n[wide-area]\nenable-wide-area=no\n",
		"passwd":     "root:x:0:0::/:/bin/sh\navahi:x:0:0::/:/bin/sh\n",
		"group":      "root:x:0:\navahi:x:0:\n",
	} {
		if err := os.WriteFile(filepath.Join(home, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	start := func(program string, args ...string) *Process {
		command := exec.Command(peer.Need(t, program), args...)
		command.Dir, command.Env = home, append(PrivateEnv(home), "DBUS_SYSTEM_BUS_ADDRESS=unix:path="+home+"/bus")
		return Start(t, command)
	}
	start("dbus-daemon", "--config-file=bus.conf", "--nofork", "--print-address").Output.Await(t, "unix:")
	daemon = start("unshare", append(unshare, "--mount", "sh", "-c", avahiScript)...)
	daemon.Messages.Await(t, "Server startup complete")
	return daemon, start("avahi-browse", "--resolve", "--parsable", "--no-db-lookup", "_kiss-tnc._tcp")
}

func TestAvahiFindsEachKISSPortBeyondLoopback(t *testing.T) {
	t.Parallel()
	peer.Need(t, "avahi-browse")
	peer.Need(t, "dbus-daemon")
	if ranInOwnNetwork(t) {
		return
	}
	run := func(ports string) *TNC { return StartTNC(t, Markspace("run --mode afsk1200 --in - "+ports)) }
	shell := func(script string) string { return peer.Run(t, "", "sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin; "+script) }
	awaitLine := func(browser *Process, pattern string) {
		t.Helper()
		line := regexp.MustCompile("(?m)^" + pattern + "$")
		Eventually(t, pattern, func() bool { return line.MatchString(browser.Output.String()) })
	}
	const (
		first  = `markspace\\032on\\032[\w-]+;_kiss-tnc\._tcp;local`
		second = `markspace\\032on\\032[\w-]+\\032\\0402\\041;_kiss-tnc\._tcp;local` // " (2)"
	)

	private := run("--kiss tcp:8003 --agwpe tcp:0.0.0.0:8000")
	everywhere := run("--kiss tcp:0.0.0.0:8001")
	phone, onPhone := browseWithAvahi(t, "phone", "--net")
	shell(fmt.Sprintf(`ip link add name lan type veth peer name wifi netns %[1]d
		ip address add 192.0.2.1/24 dev lan; ip address add 192.0.2.2/24 dev lan; ip link set lan up
		nsenter --target %[1]d --net sh -ec 'ip address add 192.0.2.9/24 dev wifi; ip link set wifi up'`, phone.Process.Pid))
	awaitLine(onPhone, `=;\w+;IPv4;`+first+`;[\w-]+\.local;192\.0\.2\.[12];8001;"pn=radio 0"`)
	everywhere.Messages.Await(t, `can find KISS port 8001 as "markspace on `)

	oneAddress := run("--kiss tcp:192.0.2.2:8002")
	awaitLine(onPhone, `=;\w+;IPv4;`+second+`;[\w-]+\.local;192\.0\.2\.2;8002;"pn=radio 0"`)

	// This one shares our UDP port, as a Raspberry Pi's does, and has missed the announcements.
	_, onSameMachine := browseWithAvahi(t, "pi")
	awaitLine(onSameMachine, `=;lan;IPv4;`+first+`;.*;8001;.*`)

	everywhere.Stop(syscall.SIGTERM)
	awaitLine(onPhone, `-;\w+;IPv4;`+first) // well before its two minutes are up
	oneAddress.Stop(syscall.SIGTERM)
	awaitLine(onPhone, `-;\w+;IPv4;`+second)

	if seen := onPhone.Output.String(); strings.Contains(seen, ";8003;") || strings.Contains(seen, ";8000;") {
		t.Errorf("a port on loopback, or not for KISS, was announced:\n%s", seen)
	}
	if sockets := shell("ss --udp --all --processes"); !strings.Contains(sockets, "avahi") || strings.Contains(sockets, fmt.Sprintf("pid=%d,", private.Cmd.Process.Pid)) {
		t.Errorf("Avahi should have a UDP socket, and the station on loopback none:\n%s", sockets)
	}
}
