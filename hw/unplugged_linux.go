package hw

import (
	"os"
	"time"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"

	"markspace/internal/base/crash"
)

// Linux keeps the name of an unplugged device for as long as it is open, so
// that ttyUSB0 would come back as ttyUSB1. A device that is only written to now
// and then must therefore be watched, and closed once it has gone. A poll that
// waited for this would keep it open after Close, and with it RTS and DTR.

// watchInterval is less than the 0.3 s in which Linux finds a USB device again.
const watchInterval = 100 * time.Millisecond

func hungUp(descriptor int) bool {
	asked := []unix.PollFd{{Fd: int32(descriptor)}}
	_, err := unix.Poll(asked, 0)
	return err == nil && asked[0].Revents&unix.POLLHUP != 0
}

// closeWhenUnplugged watches a port for as long as it is the open one.
func (s *sharedPort) closeWhenUnplugged(port serial.Port) {
	time.AfterFunc(watchInterval, func() {
		defer crash.Guard()
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.port == port && hungUp(descriptor(port)) {
			s.close()
		} else if s.port == port {
			s.closeWhenUnplugged(port)
		}
	})
}

// closeWhenUnplugged watches a file until it is closed.
func closeWhenUnplugged(file *os.File) {
	time.AfterFunc(watchInterval, func() {
		defer crash.Guard()
		var gone bool
		raw, _ := file.SyscallConn() // it fails only for nil
		if err := raw.Control(func(fd uintptr) { gone = hungUp(int(fd)) }); gone {
			_ = file.Close()
		} else if err == nil {
			closeWhenUnplugged(file)
		}
	})
}
