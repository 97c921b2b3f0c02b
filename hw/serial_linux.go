package hw

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

const (
	getTermios = unix.TCGETS2
	setTermios = unix.TCSETS2
)

// marksErrors says that markErrors works here.
const marksErrors = true

// markErrors makes the driver put 0xFF 0x00 before a character that had a
// framing or parity error, and double a true 0xFF.
func markErrors(port serial.Port) error {
	return changeTermios(port, func(settings *unix.Termios) { settings.Iflag |= unix.PARMRK | unix.INPCK })
}

// actualMode reads back the rate and length that the driver has settled on.
func actualMode(port serial.Port, asked serial.Mode) serial.Mode {
	settings, err := unix.IoctlGetTermios(descriptor(port), getTermios)
	if err != nil {
		return asked
	}
	lengths := map[uint32]int{unix.CS5: 5, unix.CS6: 6, unix.CS7: 7, unix.CS8: 8}
	return serial.Mode{BaudRate: int(settings.Ospeed), DataBits: lengths[settings.Cflag&unix.CSIZE]}
}

// lockHolder finds the process that has locked a device, without opening it.
func lockHolder(device string) (process string, locked bool) {
	var info unix.Stat_t
	locks, err := os.ReadFile("/proc/locks")
	if err != nil || unix.Stat(device, &info) != nil {
		return "", false
	}
	disk := uint64(info.Dev) //nolint:unconvert // 32 bits on MIPS
	file := fmt.Sprintf("%02x:%02x:%d", unix.Major(disk), unix.Minor(disk), info.Ino)
	for line := range strings.Lines(string(locks)) {
		// 1: FLOCK  ADVISORY  WRITE 1234 00:05:88 0 EOF
		if fields := strings.Fields(line); len(fields) > 5 && fields[5] == file {
			return fields[4], true
		}
	}
	return "", false
}

// nap waits between two polls. Sleeping in the kernel costs about half of what
// a Go timer does, provided that the goroutine then yields: otherwise the
// runtime takes it for a hog, and wakes other threads to deal with it.
func nap(wait time.Duration) {
	length := unix.NsecToTimespec(wait.Nanoseconds())
	_ = unix.Nanosleep(&length, nil) // a signal only makes the poll early
	runtime.Gosched()
}
