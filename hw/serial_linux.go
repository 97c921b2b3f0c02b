package hw

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	getTermios = unix.TCGETS2
	setTermios = unix.TCSETS2
)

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
