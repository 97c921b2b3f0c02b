package peer

import (
	"context"
	"os/exec"
	"testing"
)

// QEMU is a command that boots Linux on an emulated PC with one processor. It
// has no network and no device but those in more, and its console is standard output.
func QEMU(ctx context.Context, t testing.TB, kernel, initramfs, parameters string, more ...string) *exec.Cmd {
	t.Helper()
	return exec.CommandContext(ctx, Need(t, "qemu-system-x86_64"), append([]string{
		"-accel", "tcg", "-nic", "none", "-nodefaults", "-display", "none", "-serial", "stdio",
		"-kernel", kernel, "-initrd", initramfs, "-append", "console=ttyS0 quiet cryptomgr.notests " + parameters,
	}, more...)...)
}
