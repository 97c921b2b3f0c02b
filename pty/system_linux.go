package pty

import (
	"errors"

	"golang.org/x/sys/unix"
)

const (
	getModes      = unix.TCGETS
	setModes      = unix.TCSETS
	countInput    = unix.TIOCINQ
	pollSeesInput = true
)

// restartLine discards what the last client left unread. It also undoes a
// stopped output, and the line discipline that kissattach sets.
func restartLine(slave int) error {
	const ordinaryDiscipline = 0 // N_TTY
	return errors.Join(
		unix.IoctlSetPointerInt(slave, unix.TIOCSETD, ordinaryDiscipline),
		unix.IoctlSetInt(slave, unix.TCFLSH, unix.TCIFLUSH),
		unix.IoctlSetInt(slave, unix.TCXONC, unix.TCOON),
	)
}

// watchUse returns a descriptor that becomes readable when device is opened or read.
func watchUse(device string) (int, error) {
	watch, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	if err != nil {
		return 0, err
	}
	if _, err := unix.InotifyAddWatch(watch, device, unix.IN_OPEN|unix.IN_ACCESS); err != nil {
		return 0, errors.Join(err, unix.Close(watch))
	}
	return watch, nil
}
