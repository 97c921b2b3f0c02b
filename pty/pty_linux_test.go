package pty

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func listen(t *testing.T) (*Listener, string) {
	link := filepath.Join(t.TempDir(), "tnc")
	listener := must(Listen(link))
	t.Cleanup(func() { listener.Close() })
	return listener, link
}

func open(t *testing.T, link string) *os.File {
	client := must(os.OpenFile(link, os.O_RDWR|unix.O_NOCTTY, 0))
	t.Cleanup(func() { client.Close() })
	return client
}

// control works on a descriptor without making it block, as Fd would.
func control(t *testing.T, file *os.File, do func(descriptor int) error) {
	t.Helper()
	var failure error
	if err := must(file.SyscallConn()).Control(func(d uintptr) { failure = do(int(d)) }); err != nil || failure != nil {
		t.Fatal(err, failure)
	}
}

func cook(descriptor int, echo uint32) error {
	modes := must(unix.IoctlGetTermios(descriptor, getModes))
	modes.Iflag, modes.Oflag = unix.ICRNL|unix.IXON, unix.OPOST|unix.ONLCR
	modes.Lflag = unix.ICANON | unix.ISIG | echo
	modes.Cc[unix.VMIN] = 0
	return unix.IoctlSetTermios(descriptor, setModes, modes)
}

// checkClean passes every byte value both ways, and nothing else.
func checkClean(t *testing.T, conn io.ReadWriter, client *os.File) {
	t.Helper()
	down, up := make([]byte, 256), make([]byte, 256)
	for i := range down {
		down[i], up[i] = byte(i), byte(255-i)
	}
	got := make([]byte, 256)
	must(conn.Write(down))
	if must(io.ReadFull(client, got)); !bytes.Equal(got, down) {
		t.Errorf("the client read % x", got)
	}
	must(client.Write(up))
	if must(io.ReadFull(conn, got)); !bytes.Equal(got, up) {
		t.Errorf("we read % x", got)
	}
}

func TestEachClientFindsACleanLine(t *testing.T) {
	listener, link := listen(t)
	for range 3 {
		client := open(t, link)
		conn := must(listener.Accept(t.Context()))
		checkClean(t, conn, client)

		must(conn.Write(bytes.Repeat([]byte("stale"), 1500)))
		control(t, client, func(d int) error {
			return errors.Join(cook(d, 0), unix.IoctlSetInt(d, unix.TCXONC, unix.TCOOFF), unix.IoctlSetInt(d, unix.TIOCEXCL, 0))
		})
		client.Close()
		if _, err := io.ReadAll(conn); !errors.Is(err, ErrHangup) {
			t.Fatal(err)
		}
		conn.Close()
		if err := listener.tidy(); err != nil { // as the next Accept does first
			t.Fatal(err)
		}
	}
}

// Root is never locked out, so the case above proves that part only as another user.
func TestEachClientFindsACleanLineWithoutRoot(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("already tested without root")
	}
	const nobody = 65534
	test := exec.CommandContext(t.Context(), "/proc/self/exe", "-test.run=^TestEachClientFindsACleanLine$")
	test.Dir, test.Env = "/", []string{}
	test.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	if output, err := test.CombinedOutput(); errors.Is(err, os.ErrPermission) {
		t.Skip("cannot run as another user:", err)
	} else if err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestTheLineNeverEchoes(t *testing.T) {
	listener, link := listen(t)
	client := open(t, link)
	conn := must(listener.Accept(t.Context()))
	defer conn.Close()
	control(t, client, func(d int) error { return cook(d, unix.ECHO|unix.ECHOCTL) })
	checkClean(t, conn, client)
}

func TestAClientThatHasGoneIsStillRead(t *testing.T) {
	listener, link := listen(t)
	for range 50 {
		if err := os.WriteFile(link, []byte("hi\n"), 0); err != nil {
			t.Fatal(err)
		}
		conn := must(listener.Accept(t.Context()))
		must(conn.Write([]byte("for nobody")))
		if got, err := io.ReadAll(conn); string(got) != "hi\n" || !errors.Is(err, ErrHangup) {
			t.Fatalf("read %q, then %v", got, err)
		}
		conn.Close()
	}
}

func TestLeavingEndsAWaitingWrite(t *testing.T) {
	listener, link := listen(t)
	client := open(t, link)
	conn := must(listener.Accept(t.Context()))
	defer conn.Close()
	go func() {
		must(client.Read(make([]byte, 1)))
		client.Close()
	}()
	must(conn.Write(make([]byte, 1<<20)))
	checkClean(t, conn, open(t, link))
}

func TestBacklog(t *testing.T) {
	listener, link := listen(t)
	client := open(t, link)
	conn := must(listener.Accept(t.Context()))
	defer conn.Close()
	must(conn.Write([]byte("ab")))
	listener.Backlog()
	for _, step := range []struct {
		read             int
		waiting, reading bool
	}{{0, true, false}, {1, true, true}, {0, true, false}, {1, false, true}} {
		must(io.ReadFull(client, make([]byte, step.read)))
		if waiting, reading := listener.Backlog(); waiting != step.waiting || reading != step.reading {
			t.Errorf("%+v: waiting %v, reading %v", step, waiting, reading)
		}
	}
}

func TestOnlyASetGroupIDFolderSharesTheDevice(t *testing.T) {
	group := os.Getegid()
	if os.Geteuid() == 0 {
		group = 4242
	}
	for _, mode := range []os.FileMode{0o750, 0o750 | os.ModeSetgid} {
		folder := t.TempDir()
		if err := errors.Join(os.Chown(folder, -1, group), os.Chmod(folder, mode)); err != nil {
			t.Fatal(err)
		}
		listener := must(Listen(filepath.Join(folder, "tnc")))
		device := must(os.Stat(listener.Device()))
		listener.Close()
		shared := device.Mode().Perm() == 0o660 && int(device.Sys().(*syscall.Stat_t).Gid) == group
		if shared != (mode&os.ModeSetgid != 0) {
			t.Errorf("in a folder %v the device is %v", mode, device.Mode())
		}
	}
}

func TestLinks(t *testing.T) {
	live, liveLink := listen(t)
	folder := t.TempDir()
	at := func(name string) string { return filepath.Join(folder, name) }
	if err := errors.Join(
		os.WriteFile(at("file"), []byte("mine"), 0o600),
		os.Symlink(at("file"), at("to-file")),
		os.Symlink("/dev/pts/99999", at("dangling")),
		os.Symlink(live.Device(), at("number-used-again")),
	); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		at("file"): "is not a link", folder: "is not a link", at("to-file"): "is a link to",
		at("no/folder"): "in a folder that exists", liveLink: "in use",
	} {
		if _, err := Listen(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	for _, path := range []string{at("new"), at("dangling"), at("number-used-again")} {
		listener := must(Listen(path))
		if target := must(os.Readlink(path)); target != listener.Device() {
			t.Errorf("%s leads to %s, not %s", path, target, listener.Device())
		}
		listener.Close()
	}
	if left := must(os.ReadDir(folder)); len(left) != 2 || string(must(os.ReadFile(at("to-file")))) != "mine" {
		t.Errorf("left %v", left)
	}
	if target := must(os.Readlink(liveLink)); target != live.Device() {
		t.Errorf("the live link now leads to %s", target)
	}
}
