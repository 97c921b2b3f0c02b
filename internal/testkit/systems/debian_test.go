//go:build linux

package systems

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"markspace/internal/testkit/e2e"
)

const debianPackage = "markspace_%s_amd64.deb"

const settings = `
mode = "afsk1200"
in = "device:plughw:CARD=Loopback,DEV=0"
out = "device:plughw:CARD=Audio,DEV=0"
ptt = "rts:/dev/ttyUSB0"
kiss = ["pty:/run/markspace/kiss"]
text = ["pty:/run/markspace/text"]
log = "heard.log"
panel = "8073"
`

func TestDebian(t *testing.T) {
	skipUnlessWanted(t)
	s := startShack(t)
	for _, step := range []struct {
		name string
		run  func(*testing.T)
	}{
		{"installing", s.install},
		{"starting before the radio is plugged in", s.startService},
		{"kissattach and axcall", s.holdLink},
		{"unplugging", s.replug},
		{"unplugging while keyed", s.replugWhileKeyed},
		{"losing the input", s.loseInput},
		{"killed while keyed", s.killWhileKeyed},
		{"rebooting", s.comeBack},
		{"purging", s.purge},
	} {
		if !t.Run(step.name, step.run) { // each builds on the last
			journal, _ := s.try(t, "journalctl -n 80 -o short-monotonic")
			t.Fatalf("the guest's journal:\n%s", journal)
		}
	}
}

func (s *shack) install(t *testing.T) {
	t.Log(s.run(t, "uname -r; systemctl --version | head -1"))
	s.run(t, "mount -t 9p -o ro dist /mnt; dpkg --install /mnt/"+filepath.Base(built(t, debianPackage)))
	if state, _ := s.try(t, "systemctl is-active markspace"); state != "inactive" {
		t.Errorf("the service is %s before it is set up", state)
	}
	s.run(t, "echo snd-aloop >/etc/modules-load.d/radio.conf; modprobe snd-aloop; udevadm settle")
	s.connectAntenna(t)
	s.run(t, "echo '"+settings+"' >>/etc/markspace/markspace.toml")
}

func (s *shack) startService(t *testing.T) {
	s.run(t, "systemctl enable --now markspace")
	s.awaitJournal(t, "/dev/ttyUSB0")
	s.plugIn(t)
	expect(t, s.run(t, "runuser -u markspace markspace devices"), "plughw:CARD=Loopback,DEV=0", "plughw:CARD=Audio,DEV=0", "/dev/ttyUSB0")
	s.exchange(t)
	if user := s.run(t, "stat -c %U /proc/"+s.process(t)); user != "markspace" {
		t.Errorf("the service runs as %s", user)
	}
	s.run(t, "curl -fsS -X POST 127.0.0.1:8073/api/save; grep '^version = ' /etc/markspace/markspace.toml")
}

func (s *shack) process(t *testing.T) string {
	return s.run(t, "systemctl show --value -p MainPID markspace")
}

func (s *shack) awaitJournal(t *testing.T, text string) {
	t.Helper()
	s.await(t, "journalctl -b -u markspace | grep -qF '"+text+"'")
}

// send writes a frame to the text port, as a user who is only in dialout.
func (s *shack) send(t *testing.T, line string) {
	s.await(t, "[ -e /run/markspace/text ]")
	s.run(t, fmt.Sprintf(`echo '%s' | setpriv --reuid nobody --regid nogroup --groups dialout tee /run/markspace/text`, line))
}

// exchange passes a frame each way, and checks that ours was keyed once.
func (s *shack) exchange(t *testing.T) {
	t.Helper()
	ours, theirs := "N0CALL>APRS:"+t.Name(), "N1CALL>APRS:"+t.Name()
	before := s.keying()
	s.send(t, ours)
	s.farKISS.Screen.Await(t, kissFrame(ours))
	e2e.Eventually(t, "RTS to rise and fall", func() bool { return strings.HasSuffix(s.keying()[len(before):], "+-") })
	if edges := s.keying()[len(before):]; strings.Count(edges, "+") != 1 {
		t.Errorf("RTS went %s for one frame", edges)
	}
	s.farKISS.Send(kissFrame(theirs))
	s.await(t, "grep -qsF '"+theirs+"' /var/lib/markspace/heard.log")
}

// holdLink has the kernel's AX.25 call the far station.
func (s *shack) holdLink(t *testing.T) {
	s.run(t, `echo 'radio N0CALL-1 9600 255 2 markspace' >/etc/ax25/axports
		kissattach "$(readlink /run/markspace/kiss)" radio
		mkfifo /tmp/keys
		axcall -r -R radio N1CALL <>/tmp/keys >/tmp/screen 2>&1 &`)
	s.farPrompt.Screen.Await(t, "*** CONNECTED to N0CALL-1")
	s.run(t, "seq -s , 200 >/tmp/keys") // several frames
	s.farPrompt.Screen.Await(t, s.run(t, "seq -s , 200"))
	s.farPrompt.Send("all received\r")
	s.await(t, "grep -q 'all received' /tmp/screen")
	s.farPrompt.Send("\x03DISCONNECT\r")
	s.farPrompt.Screen.Await(t, "*** DISCONNECTED")
	s.await(t, "! grep -q N1CALL /proc/net/ax25")
	s.run(t, "kill $(pidof kissattach)")
}

// survives checks that the same process works after a mishap.
func (s *shack) survives(t *testing.T, mishap func()) {
	before := s.process(t)
	mishap()
	s.exchange(t)
	if s.process(t) != before {
		t.Error("the service was restarted")
	}
}

func (s *shack) replug(t *testing.T) {
	s.survives(t, func() {
		s.unplug(t)
		s.plugIn(t)
	})
}

func (s *shack) keyUp(t *testing.T) {
	before := s.keying()
	s.send(t, strings.Repeat("N0CALL>APRS:"+strings.Repeat("long ", 50)+"\n", 3))
	e2e.Eventually(t, "RTS to rise", func() bool { return strings.HasSuffix(s.keying()[len(before):], "+") })
}

func (s *shack) replugWhileKeyed(t *testing.T) {
	s.survives(t, func() {
		s.keyUp(t)
		s.unplug(t)
		s.awaitJournal(t, "not sent")
		s.plugIn(t)
	})
}

// loseInput takes the card from its driver, which is what unplugging does.
func (s *shack) loseInput(t *testing.T) {
	s.survives(t, func() {
		s.run(t, "systemctl stop antenna; echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/unbind")
		s.awaitJournal(t, "Loopback,DEV=0 has gone")
		s.run(t, "echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/bind")
		s.awaitJournal(t, "Loopback,DEV=0 is back")
		s.connectAntenna(t)
	})
}

func (s *shack) killWhileKeyed(t *testing.T) {
	s.keyUp(t)
	s.run(t, "systemctl kill -s KILL markspace")
	s.await(t, "[ ! -e /run/markspace ]")
	if !strings.HasSuffix(s.keying(), "-") {
		t.Error("the radio is still keyed")
	}
	s.exchange(t)
}

func (s *shack) comeBack(t *testing.T) {
	const bootID = "cat /proc/sys/kernel/random/boot_id"
	before := s.run(t, bootID)
	if s.reboot(t); s.run(t, bootID) == before {
		t.Fatal("the guest has not rebooted")
	}
	s.await(t, "[ -e /dev/serial/by-id ] && [ -e /dev/snd/by-id ]")
	s.connectAntenna(t)
	s.exchange(t)
}

func (s *shack) purge(t *testing.T) {
	s.run(t, "dpkg --purge markspace")
	if left, _ := s.try(t, "pidof markspace || find /etc /run /var/lib -name 'markspace*'"); left != "" {
		t.Errorf("left behind: %s", left)
	}
}
