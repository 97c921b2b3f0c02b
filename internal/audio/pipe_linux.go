package audio

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// unread is how many bytes wait in a pipe, or zero if file is none.
func unread(file *os.File) (bytes int) {
	onPipe(file, func(descriptor int) { bytes, _ = unix.IoctlGetInt(descriptor, unix.TIOCINQ) }) // zero on an error
	return bytes
}

// takeBack empties a pipe from its writing end, and returns what was in it.
func takeBack(file *os.File) (taken []byte) {
	onPipe(file, func(descriptor int) {
		reader, err := unix.Open(fmt.Sprint("/proc/self/fd/", descriptor), unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		if err != nil {
			return
		}
		defer unix.Close(reader)
		waiting, _ := unix.IoctlGetInt(reader, unix.TIOCINQ) // zero on an error
		taken = make([]byte, waiting)
		count, _ := unix.Read(reader, taken) // -1 if the other reader was quicker
		taken = taken[:max(0, count)]
	})
	return taken
}

func onPipe(file *os.File, use func(descriptor int)) {
	if info, err := file.Stat(); err != nil || info.Mode()&os.ModeNamedPipe == 0 {
		return
	}
	if raw, err := file.SyscallConn(); err == nil {
		_ = raw.Control(func(descriptor uintptr) { use(int(descriptor)) }) // fails only once closed
	}
}
