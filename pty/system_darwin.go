package pty

import (
	"errors"

	"golang.org/x/sys/unix"
)

const (
	getModes   = unix.TIOCGETA
	setModes   = unix.TIOCSETA
	countInput = 0x4004667F // FIONREAD

	// macOS reports the end of input as input. Nothing is lost by ignoring
	// it, since a client's close waits there until we have read.
	pollSeesInput = false
)

// restartLine discards what the last client left unread.
func restartLine(slave int) error {
	const inputQueue = 1 // FREAD
	return unix.IoctlSetPointerInt(slave, unix.TIOCFLUSH, inputQueue)
}

func watchUse(string) (int, error) { return 0, errors.ErrUnsupported }
