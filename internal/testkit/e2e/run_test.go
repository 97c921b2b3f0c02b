//go:build linux

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"markspace/kiss"
)

func TestAStationThatOnlySendsFinishesWhenItsEmptyInputEnds(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --out sent.wav --kiss tcp:0"))
	client := Connect(t, tnc.Ports[0])
	client.AwaitService(t)
	client.Send(KISS(kiss.Data, frameOf("N0CALL>APRS:>hello")))
	tnc.Finish()
	Start(t, Markspace("decode --mode afsk1200", filepath.Join(tnc.Dir, "sent.wav"))).Output.Await(t, "N0CALL>APRS:>hello")
}

func TestADefaultLinkKeepsItsNameUnlessItsOwnerLives(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	start := func(want string) {
		command := Markspace("run --mode rtty --in -")
		command.Env = PrivateEnv(home)
		Start(t, command).Messages.Await(t, "pty:"+filepath.Join(home, want)+" ")
	}
	// A stale link's device number may have gone to somebody else since.
	other := StartTNC(t, Markspace("run --mode rtty --in - --text pty:tnc"))
	if err := os.Symlink(Must(os.Readlink(other.Ports[0].Address)), filepath.Join(home, "markspace-text")); err != nil {
		t.Fatal(err)
	}
	start("markspace-text")
	start("markspace-text-2")
}

func TestNohupOutlivesTheTerminal(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, exec.Command("nohup", Markspace("run --mode afsk1200 --in - --out sent.wav --kiss tcp:0").Args...))
	if err := tnc.Cmd.Process.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	client := Connect(t, tnc.Ports[0])
	client.Send(KISS(kiss.AckMode, "ab"+frameOf("N0CALL>APRS:>hello")))
	client.Screen.Await(t, KISS(kiss.AckMode, "ab"))
}

func TestCtrlZDoesNotFreezeAKeyedRig(t *testing.T) {
	t.Parallel()
	rig := startRig(t)
	command := Markspace("run --mode afsk300 --in - --out sent.wav --kiss tcp:0 --ptt", rig.ptt)
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // as a shell does; or else the system may drop the signal
	tnc := StartTNC(t, command)
	Connect(t, tnc.Ports[0]).Send(KISS(kiss.Data, longFrame))
	Eventually(t, "the rig to be keyed", rig.keyed)
	if err := tnc.Cmd.Process.Signal(syscall.SIGTSTP); err != nil {
		t.Fatal(err)
	}
	Connect(t, tnc.Ports[0]).AwaitService(t)
	if tnc.Stop(syscall.SIGTERM); rig.keyed() {
		t.Error("left keyed")
	}
}
