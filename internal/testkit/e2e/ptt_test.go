//go:build linux

package e2e

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"markspace/internal/testkit/peer"
	"markspace/kiss"
)

// longFrame takes nearly a minute at 300 Bd.
var longFrame = frameOf("N0CALL>APRS:" + strings.Repeat("x", 2000))

// A rig is Hamlib's dummy radio behind the real rigctld.
type rig struct {
	ptt     string // for --ptt
	conn    io.ReadWriteCloser
	replies *bufio.Reader
}

func startRig(t *testing.T) *rig {
	spec, number := FreePort()
	Start(t, exec.Command(peer.Need(t, "rigctld"), "-m", "1", "-P", "RIG", "-T", "127.0.0.1", "-t", number))
	r := &rig{ptt: "rigctld:" + spec.Address}
	Eventually(t, "rigctld", func() bool {
		var err error
		r.conn, err = Dial(spec)
		return err == nil
	})
	t.Cleanup(func() { r.conn.Close() })
	r.replies = bufio.NewReader(r.conn)
	return r
}

func (r *rig) ask(command string) string {
	Must(fmt.Fprintln(r.conn, command))
	return strings.TrimSpace(Must(r.replies.ReadString('\n')))
}

func (r *rig) keyed() bool { return r.ask("t") != "0" }

func TestTheRigIsNeverLeftKeyed(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGABRT} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			rig := startRig(t)
			if rig.ask("T 1"); !rig.keyed() {
				t.Fatal("the rig cannot be keyed")
			}
			tnc := StartTNC(t, Markspace("run --mode afsk300 --in - --out sent.wav --kiss pty:tnc --ptt", rig.ptt))
			if rig.keyed() {
				t.Fatal("still keyed after start-up")
			}

			Connect(t, tnc.Ports[0]).Send(KISS(kiss.Data, longFrame))
			Eventually(t, "the rig to be keyed", rig.keyed)
			if tnc.Stop(signal); rig.keyed() {
				t.Error("left keyed")
			}
			tnc.Messages.Await(t, "1 frame left unsent")
			if _, err := os.Lstat(tnc.Ports[0].Address); err == nil {
				t.Error("the link is still there")
			}
		})
	}
}
