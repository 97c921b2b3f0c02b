//go:build unix

package hw

import (
	"errors"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// A controlPort is a serial port of which only the outputs are used. A CAT
// program may be talking through it, so unlike the library it neither sets the
// rate and format nor keeps others from opening the port.
type controlPort struct {
	serial.Port // nil: the rest is for ports that listen
	handle      int
	found       unix.Termios
}

func openControl(device string, rest serial.ModemOutputBits) (serial.Port, error) {
	return openLocked(device, func() (serial.Port, error) {
		handle, err := unix.Open(device, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		if err != nil {
			return nil, err
		}
		found, err := unix.IoctlGetTermios(handle, getTermios)
		if err != nil {
			return nil, errors.Join(err, unix.Close(handle))
		}
		port := &controlPort{handle: handle, found: *found}
		_, _ = port.SetRTS(rest.RTS), port.SetDTR(rest.DTR) // a claim on a line that is lacking tells of that
		return port, nil
	})
}

func (p *controlPort) SetRTS(asserted bool) error { return p.set(unix.TIOCM_RTS, asserted) }
func (p *controlPort) SetDTR(asserted bool) error { return p.set(unix.TIOCM_DTR, asserted) }
func (p *controlPort) Close() error               { return unix.Close(p.handle) }

func (p *controlPort) set(line int, asserted bool) error {
	if asserted {
		return unix.IoctlSetPointerInt(p.handle, unix.TIOCMBIS, line)
	}
	return unix.IoctlSetPointerInt(p.handle, unix.TIOCMBIC, line)
}

// reserve keeps the system from driving an output by itself: RTS as a
// handshake, and TxD with an echo of what comes in. No CAT program that shares
// the port can be using either.
func reserve(port serial.Port, line Line) error {
	return changeTermios(port, func(settings *unix.Termios) {
		settings.Lflag &^= unix.ECHO
		if line == rts {
			settings.Cflag &^= unix.CRTSCTS
		}
	})
}

// restore puts back the echo, and what dropOnClose changed unless a line must
// stay high. The handshake stays off, since it would raise RTS.
func restore(port serial.Port, keepHigh bool) {
	control, isControl := port.(*controlPort)
	if !isControl {
		return
	}
	_ = changeTermios(port, func(settings *unix.Termios) { // it fails when the adapter has gone
		if settings.Lflag&unix.ICANON != 0 { // or else a program has set the port up since
			settings.Lflag |= control.found.Lflag & unix.ECHO
		}
		if !keepHigh {
			settings.Cflag = settings.Cflag&^unix.HUPCL | control.found.Cflag&unix.HUPCL
		}
	})
}
