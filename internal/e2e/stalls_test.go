//go:build linux

package e2e

import (
	"os"
	"path/filepath"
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
