//go:build unix

package hw

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/user"
	"strconv"
	"syscall"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// Unix has one flag for a long stop, as the 8250 has: with five bits it is 1.5.
const oneAndAHalfStopBits = serial.TwoStopBits

func descriptor(port serial.Port) int { return int(handleOf(port).Int()) }

// lock takes the advisory lock that terminal programs honour, since the
// library's exclusive mode does not keep root out.
func lock(port serial.Port) error {
	unix.CloseOnExec(descriptor(port))
	if err := unix.Flock(descriptor(port), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		return err
	}
	return nil
}

// A portFile reads and writes a port through Go's poller, because the
// library's Close leaves a Write waiting.
type portFile struct {
	*os.File
	port serial.Port
}

func (f portFile) Close() error { return errors.Join(f.File.Close(), f.port.Close()) }

func stream(port serial.Port, device string) (io.ReadWriteCloser, error) {
	copied, err := unix.FcntlInt(uintptr(descriptor(port)), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		_ = port.Close()
		return nil, fmt.Errorf("cannot open %s: %w", device, err)
	}
	_ = unix.SetNonblock(copied, true) // cannot fail on a descriptor just made
	return portFile{os.NewFile(uintptr(copied), device), port}, nil
}

func setBreak(port serial.Port, on bool) error {
	if on {
		return unix.IoctlSetInt(descriptor(port), unix.TIOCSBRK, 0)
	}
	return unix.IoctlSetInt(descriptor(port), unix.TIOCCBRK, 0)
}

// dropOnClose says whether the system lowers RTS and DTR when the port is
// closed, as it also is when this program is killed.
func dropOnClose(port serial.Port, drop bool) error {
	return changeTermios(port, func(settings *unix.Termios) {
		settings.Cflag &^= unix.HUPCL
		if drop {
			settings.Cflag |= unix.HUPCL
		}
	})
}

// startHandshake reads the setting back, since a driver that lacks it only clears it.
func startHandshake(port serial.Port) error {
	if err := changeTermios(port, func(settings *unix.Termios) { settings.Cflag |= unix.CRTSCTS }); err != nil {
		return err
	}
	settings, err := unix.IoctlGetTermios(descriptor(port), getTermios)
	if err == nil && settings.Cflag&unix.CRTSCTS == 0 {
		return errors.ErrUnsupported
	}
	return err
}

func changeTermios(port serial.Port, change func(*unix.Termios)) error {
	settings, err := unix.IoctlGetTermios(descriptor(port), getTermios)
	if err != nil {
		return err
	}
	before := *settings
	if change(settings); *settings == before {
		return nil // on macOS, setting anything loses a rate that is not standard
	}
	return unix.IoctlSetTermios(descriptor(port), setTermios, settings)
}

// lacksLines tells a device that has no control lines from one that has failed.
func lacksLines(err error) bool { return errors.Is(err, unix.ENOTTY) || errors.Is(err, unix.EINVAL) }

// groupWithAccess names the group whose members may use a device, if any.
func groupWithAccess(device string) string {
	const groupReadWrite = 0o060
	info, err := os.Stat(device)
	if err != nil || info.Mode()&groupReadWrite != groupReadWrite {
		return ""
	}
	id := strconv.Itoa(int(info.Sys().(*syscall.Stat_t).Gid))
	if group, err := user.LookupGroupId(id); err == nil {
		return group.Name
	}
	return id
}

func sameDevice(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return a == b || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
