//go:build linux || darwin

package pty

import (
	"errors"
	"fmt"
	"io"
	"os"

	creack "github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// A terminal is our end, the master, of one pseudo-terminal. We keep the other
// end closed, because that is how the master tells whether a client has it open.
type terminal struct {
	master   int // never blocks
	device   string
	doorbell *doorbell
}

func openTerminal() (*terminal, error) {
	master, slave, err := creack.Open()
	if err != nil {
		return nil, fmt.Errorf("cannot make a pseudo-terminal (%w); use tcp:PORT instead", err)
	}
	defer master.Close()
	err = makeRaw(int(slave.Fd()), true)
	if err := errors.Join(err, slave.Close()); err != nil {
		return nil, err
	}
	descriptor, err := duplicate(int(master.Fd()))
	if err != nil {
		return nil, err
	}
	return &terminal{master: descriptor, device: slave.Name(), doorbell: newDoorbell(slave.Name())}, nil
}

// duplicate returns a descriptor that does not block, so that os.NewFile gives
// it to the runtime's poller and Close can end a Read.
func duplicate(descriptor int) (int, error) {
	duplicated, err := unix.FcntlInt(uintptr(descriptor), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return 0, err
	}
	if err := unix.SetNonblock(duplicated, true); err != nil {
		return 0, errors.Join(err, unix.Close(duplicated))
	}
	return duplicated, nil
}

// poll tells whether the device is open, and whether it has input for us.
func (t *terminal) poll() (open, input bool) {
	state := []unix.PollFd{{Fd: int32(t.master), Events: unix.POLLIN}}
	_, err := unix.Poll(state, 0)
	for errors.Is(err, unix.EINTR) {
		_, err = unix.Poll(state, 0)
	}
	return state[0].Revents&unix.POLLHUP == 0, pollSeesInput && state[0].Revents&unix.POLLIN != 0
}

// wanted reports whether a client is there or has left something to read.
func (t *terminal) wanted() bool {
	open, input := t.poll()
	return open || input
}

func (t *terminal) connect() (io.ReadWriteCloser, error) {
	descriptor, err := duplicate(t.master)
	if err != nil {
		return nil, err
	}
	return &conn{file: os.NewFile(uintptr(descriptor), t.device), terminal: t}, nil
}

// visit opens the client's end for the time of one call.
func (t *terminal) visit(do func(slave int) error) error {
	slave, err := unix.Open(t.device, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return err
	}
	return errors.Join(do(slave), unix.Close(slave))
}

// reset makes the line raw, unlocked and empty of our output. It keeps what
// clients have written.
func (t *terminal) reset() error {
	defer t.doorbell.clear() // of our own visit
	open, _ := t.poll()
	return t.visit(func(slave int) error {
		return errors.Join(unix.IoctlSetInt(slave, unix.TIOCNXCL, 0), restartLine(slave), makeRaw(slave, !open))
	})
}

func (t *terminal) backlog() (waiting, reading bool) {
	if open, _ := t.poll(); !open {
		return false, false
	}
	reading = t.doorbell.clear()
	defer t.doorbell.clear() // of our own visit
	var unread int
	err := t.visit(func(slave int) (err error) {
		// Polling makes the kernel deliver the bytes that are on their way.
		_, _ = unix.Poll([]unix.PollFd{{Fd: int32(slave), Events: unix.POLLIN}}, 0)
		unread, err = unix.IoctlGetInt(slave, countInput)
		return err
	})
	// If the client holds the device for itself, we cannot look.
	return unread > 0 || err != nil, reading
}

func (t *terminal) close() error {
	return errors.Join(t.doorbell.close(), unix.Close(t.master))
}

// makeRaw turns off all that would change, swallow or echo a byte. How long a
// read waits is the client's choice, so that is set only on a vacant line.
func makeRaw(descriptor int, vacant bool) error {
	modes, err := unix.IoctlGetTermios(descriptor, getModes)
	if err != nil {
		return err
	}
	modes.Iflag, modes.Oflag, modes.Lflag = 0, 0, 0
	if vacant {
		modes.Cc[unix.VMIN], modes.Cc[unix.VTIME] = 1, 0
	}
	return unix.IoctlSetTermios(descriptor, setModes, modes)
}
