package hw

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"markspace/internal/testkit/peer"
)

const guestVerdict = "guest tests ended with"

// TestRealUARTDriver boots Linux in QEMU with this package's tests as its only
// program, so that they meet the real 8250 driver and no port of this computer.
// They are built for 32 bits, which qemu-user cannot test for want of TCGETS2,
// and the markspace that they start for 64.
func TestRealUARTDriver(t *testing.T) {
	if inGuest() {
		testInGuest(t)
		return
	}
	if testing.Short() {
		t.Skip("boots a virtual machine")
	}
	kernel := findKernel(t)
	socket := must(net.Listen("unix", filepath.Join(t.TempDir(), "cable")))
	defer socket.Close()
	cable := must(net.Dial("unix", socket.Addr().String()))
	defer cable.Close()
	go playBox(cable)
	initramfs := packGuest(t)
	trace := filepath.Join(t.TempDir(), "trace")

	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	defer cancel()
	machine := peer.QEMU(ctx, t, kernel, initramfs, "panic=-1 MARKSPACE_GUEST=1 -- -test.v",
		"-m", "256", "-no-reboot",
		// The guest's clock counts instructions and leaps over idle time, so a
		// busy host cannot make a bit late.
		"-icount", "shift=0,sleep=off",
		"-trace", "serial_update_parameters", "-trace", "serial_write", "-D", trace,
		"-chardev", "socket,id=cable,fd=3,server=on,wait=off,telnet=on", "-serial", "chardev:cable",
	)
	machine.ExtraFiles = []*os.File{must(socket.(*net.UnixListener).File())}
	defer machine.ExtraFiles[0].Close()
	output, err := machine.CombinedOutput()
	t.Logf("%s", output)
	if err != nil || !strings.Contains(string(output), guestVerdict+" 0") || !strings.Contains(string(output), "PASS: "+t.Name()) {
		t.Fatalf("the guest failed: %v", err)
	}
	writes := must(os.ReadFile(trace))
	for what, pattern := range map[string]string{
		"the teleprinter's format":  `baudrate=45 parity='N' data=5 stop=2`,
		"the format after Tune":     `baudrate=110 parity='O' data=7 stop=1`,
		"a break, and then its end": `addr 0x03 val 0x53\n(.*param.*\n)?.*addr 0x03 val 0x13`,
	} {
		if !regexp.MustCompile(pattern).Match(writes) {
			t.Errorf("the UART was never set to %s", what)
		}
	}
}

func findKernel(t *testing.T) string {
	home, _ := os.UserHomeDir()
	kernel := cmp.Or(os.Getenv("MARKSPACE_TEST_KERNEL"), filepath.Join(home, ".cache/markspace/vmlinuz"))
	if _, err := os.Stat(kernel); err != nil {
		peer.Missing(t, "the x86-64 Linux kernel "+kernel)
	}
	return kernel
}

// playBox sends to the guest's RxD once the guest is ready.
func playBox(cable net.Conn) {
	const telnetBreak = "\xff\xf3"
	if _, err := bufio.NewReader(cable).ReadBytes(guestReady); err == nil {
		_, _ = cable.Write(append([]byte(telnetBreak), baudotCodes(guestText)...))
	}
}

// packGuest returns an initramfs, which is a cpio archive in the "newc" form.
func packGuest(t *testing.T) string {
	var archive bytes.Buffer
	add := func(name string, mode, major, minor int, data []byte) {
		archive.WriteString("070701")
		for _, field := range []int{0, mode, 0, 0, 1, 0, len(data), 0, 0, major, minor, len(name) + 1, 0} {
			fmt.Fprintf(&archive, "%08X", field)
		}
		for _, part := range [][]byte{[]byte(name + "\x00"), data} {
			archive.Write(part)
			archive.Write(make([]byte, -archive.Len()&3))
		}
	}
	add("dev", unix.S_IFDIR|0o755, 0, 0, nil)
	add("dev/console", unix.S_IFCHR|0o600, 5, 1, nil)
	add("init", unix.S_IFREG|0o755, 0, 0, buildForGuest(t, "386", "test", "-c", "-vet=off", "."))
	add("markspace", unix.S_IFREG|0o755, 0, 0, buildForGuest(t, "amd64", "build", "-buildvcs=false", "../cmd/markspace"))
	add("TRAILER!!!", 0, 0, 0, nil)
	path := filepath.Join(t.TempDir(), "initramfs")
	must(0, os.WriteFile(path, archive.Bytes(), 0o600))
	return path
}

func buildForGuest(t *testing.T, arch, verb string, args ...string) []byte {
	path := filepath.Join(t.TempDir(), "program")
	build := exec.CommandContext(t.Context(), "go", append([]string{verb, "-ldflags=-s -w", "-o", path}, args...)...)
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOARCH="+arch, "GOFLAGS=")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return must(os.ReadFile(path))
}
