//go:build linux

package e2e

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"markspace/kiss"
)

func folderWithFIFOs(t *testing.T, names ...string) string {
	folder := t.TempDir()
	for _, name := range names {
		if err := syscall.Mkfifo(filepath.Join(folder, name), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// fullPipe has a reader that never reads.
func fullPipe(t *testing.T) *os.File {
	_, pipe := Pipe(t)
	Must(pipe.Write(make([]byte, Must(unix.FcntlInt(pipe.Fd(), unix.F_GETPIPE_SZ, 0)))))
	return pipe
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func TestASignalEndsTheWaitForAFIFO(t *testing.T) {
	t.Parallel()
	for _, flags := range []string{"--in fifo", "--in - --out fifo", "--in - --log fifo"} {
		command := Markspace("run --mode afsk1200 --kiss pty:tnc " + flags)
		command.Dir = folderWithFIFOs(t, "fifo")
		link, process := filepath.Join(command.Dir, "tnc"), Start(t, command)
		Eventually(t, "the link", func() bool { return exists(link) })
		if process.Stop(syscall.SIGTERM); exists(link) {
			t.Errorf("%s left its link", flags)
		}
	}
}

func TestTwoStationsMeetThroughFIFOs(t *testing.T) {
	t.Parallel()
	folder := folderWithFIFOs(t, "east", "west")
	start := func(flags string) *Client {
		command := Markspace("run --mode afsk1200 --kiss tcp:0 " + flags)
		command.Dir = folder
		client := Connect(t, StartTNC(t, command).Ports[0])
		client.AwaitService(t)
		return client
	}
	east, west := start("--in east --out west"), start("--in west --out east")
	hello := KISS(kiss.Data, frameOf("N0CALL>APRS:>hello"))
	east.Send(hello)
	west.Screen.Await(t, hello)
}

func TestStalledMessagesHoldUpNeitherSendingNorStopping(t *testing.T) {
	t.Parallel()
	spec, _ := FreePort()
	command := Markspace("run --mode afsk1200 --in - --out sent.wav --kiss", spec.String())
	command.Dir, command.Stderr = t.TempDir(), fullPipe(t)
	process := Start(t, command)
	Eventually(t, "the port", func() bool {
		conn, err := Dial(spec)
		return err == nil && conn.Close() == nil
	})
	client := Connect(t, spec)
	client.Send(KISS(kiss.Data, "short") + KISS(kiss.AckMode, "ab"+frameOf("N0CALL>APRS:>hello")))
	client.Screen.Await(t, KISS(kiss.AckMode, "ab"))
	process.Stop(syscall.SIGTERM)
}

func TestAStalledPlayerUnkeysAndHearsNothingStale(t *testing.T) {
	t.Parallel()
	short := frameOf("N0CALL>APRS:>fits into the pipe")
	for name, c := range map[string]struct{ flags, frame string }{
		"in a write":    {"--out -", longFrame},
		"in the drain":  {"--out - --rate 8000", short},
		"behind a FIFO": {"--out fifo", longFrame},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rig := startRig(t)
			command := Markspace("run --mode afsk300 --in - --kiss tcp:0 "+c.flags+" --ptt", rig.ptt)
			var player *os.File
			player, command.Stdout = Pipe(t)
			if command.Dir = folderWithFIFOs(t, "fifo"); strings.Contains(c.flags, "fifo") {
				player = Must(os.OpenFile(filepath.Join(command.Dir, "fifo"), os.O_RDWR, 0))
				defer player.Close()
			}
			tnc := StartTNC(t, command)
			if strings.Contains(c.flags, "fifo") {
				Must(io.ReadFull(player, make([]byte, wavHeader)))
			}
			client := Connect(t, tnc.Ports[0])
			client.Send(KISS(kiss.Data, c.frame))
			Eventually(t, "the rig to be keyed", rig.keyed)
			Eventually(t, "the rig to be unkeyed", func() bool { return !rig.keyed() })
			tnc.Messages.Await(t, "output has stalled")
			client.Send(KISS(kiss.Data, short))
			tnc.Messages.Await(t, "the radio is not keyed")

			stale := make([]byte, 1<<16)
			if stale = stale[:Must(player.Read(stale))]; string(stale) != "\x00\x00" {
				t.Errorf("the player wakes up to %d bytes, want one silent sample", len(stale))
			}
			go func() { _, _ = io.Copy(io.Discard, player) }() // until the test closes it
			client.Send(KISS(kiss.AckMode, "ab"+short))
			client.Screen.Await(t, KISS(kiss.AckMode, "ab"))
		})
	}
}

func TestARecordingIsUntouchedUntilThereIsSomethingToSend(t *testing.T) {
	t.Parallel()
	path, precious := filepath.Join(t.TempDir(), "old.wav"), strings.Repeat("precious", 100_000)
	Must(0, os.WriteFile(path, []byte(precious), 0o600))
	start := func() *TNC { return StartTNC(t, Markspace("run --mode afsk1200 --in - --kiss tcp:0 --out", path)) }
	idle := start()
	if idle.Finish(); string(Must(os.ReadFile(path))) != precious {
		t.Fatal("the recording is lost")
	}
	idle.Messages.Await(t, "will overwrite it")

	sending := start()
	client := Connect(t, sending.Ports[0])
	client.Send(KISS(kiss.AckMode, "ab"+frameOf("N0CALL>APRS:>hello")))
	client.Screen.Await(t, KISS(kiss.AckMode, "ab"))
	sending.Finish()
	heard := Must(Markspace("decode --mode afsk1200", path).Output())
	if !strings.Contains(string(heard), ">hello") || strings.Contains(string(Must(os.ReadFile(path))), "precious") {
		t.Errorf("the file is not the transmission alone: it decodes as %q", heard)
	}
}
