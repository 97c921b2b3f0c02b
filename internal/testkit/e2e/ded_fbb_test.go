//go:build linux

package e2e

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
)

const (
	fbbProgram, fbbSamples = "/usr/sbin/xfbbd", "/etc/ax25/fbb"

	// Every folder is named, or it would use those of the system.
	fbbSettings = `version = FBB7.0.11
callsign = N0CALL.TEST
ssid = 1
qraloc = AA00AA
city = Nowhere
name = Sysop
sysop = N0CALL
askinfo = NO
config = HOME/etc
data = HOME/data
messages = HOME/data/mail
compressed = HOME/data/binmail
import = HOME/data/mail/mail.in
fbbdos = *,*,HOME/data/files,*,*,*,*,*
yapp = HOME/data/files
docs = HOME/data/files
pg = HOME/data/files
fdir = HOME/data/files
sdir = HOME/data/files
tdir = HOME/data/files
`
	// One serial port, whose name may have only 19 characters, with a TNC of type D and four channels.
	fbbPorts = `1 1
1 9 tnc 9600
0 0 0 0 0 0 0 0 00/01 ---- File-fwd.
1 4 1 1 250 4 1 10 00/15 DUWY Test
`
	fbbCommands = "C MAIL\nU 0\nN 10\nM IU\nP 255\nT 10\n@T2 10\n"
)

// startFBB runs the mailbox on a pty.
func startFBB(t *testing.T, pty string) {
	home := Must(os.MkdirTemp("", "fbb")) //nolint:usetesting // LinFBB cuts short a path as long as that of TempDir
	t.Cleanup(func() { os.RemoveAll(home) })
	Must(0, os.Symlink(pty, filepath.Join(home, "tnc")))
	Must(0, os.CopyFS(filepath.Join(home, "etc"), os.DirFS(fbbSamples)))
	folders := []string{"log", "wp", "sat", "oldmail", "files"}
	for digit := range 10 {
		folders = append(folders, fmt.Sprint("mail/mail", digit), fmt.Sprint("binmail/mail", digit))
	}
	for _, folder := range folders {
		Must(0, os.MkdirAll(filepath.Join(home, "data", folder), 0o700))
	}
	for name, text := range map[string]string{
		"fbb.conf": strings.ReplaceAll(fbbSettings, "HOME", home), "port.sys": fbbPorts, "inittnc1.sys": fbbCommands,
	} {
		Must(0, os.WriteFile(filepath.Join(home, "etc", name), []byte(text), 0o600))
	}
	command := exec.Command(fbbProgram, "-n")
	command.Dir, command.Env = home, append(PrivateEnv(home), "FBBCONF="+filepath.Join(home, "etc", "fbb.conf"))
	fbb, answered := Start(t, command), 0
	Eventually(t, "LinFBB", func() bool {
		if fbb.Ended() {
			t.Fatal("LinFBB has ended")
		}
		if strings.Count(fbb.Messages.String(), "(Y/N)") > answered { // it asks before it makes each of its files
			answered++
			Must(io.WriteString(fbb.Input, "Y\n"))
		}
		return strings.Contains(fbb.Messages.String(), "ready and running")
	})
}

func TestLinFBBTakesAMessageFromDireWolfAndReadsItBack(t *testing.T) {
	t.Parallel()
	peer.Need(t, fbbProgram)
	peer.Need(t, "direwolf")
	if ranInOwnNetwork(t) {
		return
	}
	direWolf := StartDireWolf(t, 9600, "FULLDUP OFF", "TXDELAY 10", "TXTAIL 5", "PERSIST 255", "SLOTTIME 3")
	tnc, ours := startOnAir(t, "--mode g3ruh9600 --ded pty:tnc")
	join(t, ours, radio{sends: direWolf.sends, hears: direWolf.hears})
	startFBB(t, tnc.Ports[0].Address)
	far := Connect(t, direWolf.AGWPE)
	far.Send(agwpeRequest('X', nil))
	Eventually(t, "the registration", func() bool { return agwpeData(far.Screen.String(), 'X') == "\x01" })

	say := func(text, answer string) {
		t.Helper()
		before := len(agwpeData(far.Screen.String(), 'D'))
		for piece := range slices.Chunk([]byte(text), 256) {
			far.Send(agwpeRequest('D', piece))
		}
		Eventually(t, strconv.Quote(answer), func() bool { return strings.Contains(agwpeData(far.Screen.String(), 'D')[before:], answer) })
	}
	const prompt = "N0CALL BBS (H for help) >\r"
	far.Send(agwpeRequest('C', nil))
	Eventually(t, "the greeting", func() bool { return strings.Contains(agwpeData(far.Screen.String(), 'D'), prompt) })
	body := strings.Repeat("Left by Dire Wolf over audio, in more than one frame, and kept by LinFBB.\r", 4)
	say("SP "+theirCall+"\rA test\r"+body+"/EX\r", "You have 1 new")
	say("RM\r", body+"\r         --- End of message")
	far.Send(agwpeRequest('D', []byte("B\r")))
	far.Screen.Await(t, "*** DISCONNECTED")
	tnc.Messages.Await(t, "has ended: we disconnected")
	if strings.Contains(tnc.Messages.String(), "lost step") {
		t.Error("LinFBB has lost step")
	}
}
