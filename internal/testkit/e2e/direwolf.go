package e2e

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"markspace/internal/host/port"
	"markspace/internal/testkit/peer"
)

// FreePort is a TCP port for a program that cannot pick one itself. It lies
// below those that the system hands out, and below Dire Wolf's limit of 49151.
func FreePort() (spec port.Spec, number string) {
	for {
		number = fmt.Sprint(20_000 + rand.N(10_000))
		spec = Must(port.Parse("tcp:" + number))
		if listener, err := net.Listen("tcp", spec.Address); err == nil {
			listener.Close()
			return spec, number
		}
	}
}

// A DireWolf is the real program, with pipes for a radio. They carry 48 kHz
// audio as fast as it comes, and nothing between transmissions. So a carrier
// never seems to end, and both sides must run full duplex to talk in turn.
type DireWolf struct {
	*Process
	KISS, AGWPE port.Spec

	hears, sends *os.File
}

// StartDireWolf runs it as N0CALL-9, with no beacon, digipeater or gateway, and
// any further lines for its configuration file. One that starts with a dash is a flag.
func StartDireWolf(t testing.TB, baud int, more ...string) *DireWolf {
	t.Helper()
	d := &DireWolf{}
	var kissNumber, agwpeNumber string
	d.KISS, kissNumber = FreePort()
	d.AGWPE, agwpeNumber = FreePort()
	home, flags := t.TempDir(), []string{"-t", "0", "-q", "d", "-c", "direwolf.conf"}
	more = slices.DeleteFunc(slices.Clone(more), func(line string) bool {
		isFlag := strings.HasPrefix(line, "-")
		if isFlag {
			flags = append(flags, line)
		}
		return isFlag
	})
	for name, lines := range map[string][]string{
		".asoundrc": {`pcm.air { type file; slave.pcm null; file 3; format raw }`},
		"direwolf.conf": append([]string{
			"ADEVICE stdin air", "ARATE 48000", "CHANNEL 0", "MYCALL N0CALL-9", fmt.Sprint("MODEM ", baud),
			"FULLDUP ON", "TXTAIL 30", "KISSPORT " + kissNumber, "AGWPORT " + agwpeNumber,
		}, more...),
	} {
		if err := os.WriteFile(filepath.Join(home, name), []byte(strings.Join(lines, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}

	command := exec.Command(peer.Need(t, "direwolf"), flags...)
	command.Dir, command.Env, command.ExtraFiles = home, PrivateEnv(home), make([]*os.File, 1)
	command.Stdin, d.hears = Pipe(t)
	d.sends, command.ExtraFiles[0] = Pipe(t)
	d.Process = Start(t, command)
	d.Output.Await(t, "on port "+kissNumber)
	d.Output.Await(t, "on port "+agwpeNumber)
	return d
}

// Facing makes a command with --in - --out - the station at the far end.
func (d *DireWolf) Facing(command *exec.Cmd) *exec.Cmd {
	command.Stdin, command.Stdout = d.sends, d.hears
	return command
}
