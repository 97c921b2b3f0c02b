// Package hw reaches the hardware beside a radio: serial ports, an FSK decoder
// box wired to one, the push-to-talk switch, and a rig's FSK keying input.
//
// A [Box], a [PTT] and a [Keyer] may name the same serial device, each with its
// own lines. They share one open port, which is opened again when an adapter
// has been unplugged and comes back.
package hw

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"syscall"

	"go.bug.st/serial"
)

var errNoPort = errors.New("there is no serial port")

// OpenSerial opens a serial device for bytes in both directions, at 8 data
// bits, no parity and one stop bit, with RTS and DTR raised. Close ends a Read
// or Write that is waiting.
func OpenSerial(device string, baud int) (io.ReadWriteCloser, error) {
	cable, err := OpenCable(device, baud, Wires{})
	if err != nil {
		return nil, err
	}
	return cable, nil
}

// openDevice opens a port for this program alone.
func openDevice(device string, mode serial.Mode) (serial.Port, error) {
	return openLocked(device, func() (serial.Port, error) {
		port, err := serial.Open(device, &mode)
		if mode.InitialStatusBits != nil && hasCode(err, serial.InvalidSerialPort) {
			mode.InitialStatusBits = nil // a pty has no such lines
			return serial.Open(device, &mode)
		}
		return port, err
	})
}

// openLocked calls open unless another program has locked the device, and locks it.
func openLocked(device string, open func() (serial.Port, error)) (serial.Port, error) {
	// Opening raises RTS and DTR, which may be another program's PTT.
	if process, locked := lockHolder(device); locked {
		return nil, fmt.Errorf("%s is in use by process %s; stop that program or name another port", device, process)
	}
	port, err := open()
	if err != nil {
		return nil, explainOpen(device, err)
	}
	if err := lock(port); err != nil {
		_ = port.Close()
		return nil, inUse(device)
	}
	return port, nil
}

func explainOpen(device string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist), hasCode(err, serial.PortNotFound):
		return fmt.Errorf("%w %s; plug it in, or see 'markspace devices' for the names", errNoPort, device)
	case errors.Is(err, fs.ErrPermission), hasCode(err, serial.PermissionDenied):
		return noPermission(device)
	case errors.Is(err, syscall.EBUSY), hasCode(err, serial.PortBusy):
		return inUse(device)
	}
	return fmt.Errorf("%s does not work as a serial port (%w); see 'markspace devices' for those that do", device, err)
}

func inUse(device string) error {
	return fmt.Errorf("%s is in use by another program; stop that program or name another port", device)
}

func noPermission(device string) error {
	group := groupWithAccess(device)
	if group == "" {
		return fmt.Errorf("no permission to open %s; give your user access to it, on Linux with a udev rule", device)
	}
	return fmt.Errorf("no permission to open %s; join the group %s (sudo usermod -aG %[2]s $USER) and log in again",
		device, group)
}

func hasCode(err error, code serial.PortErrorCode) bool {
	portError, ok := errors.AsType[*serial.PortError](err)
	return ok && portError.Code() == code
}

// handleOf returns the system's descriptor of a port. The library keeps it
// private, but offers no lock, no lasting break and no report of framing errors.
func handleOf(port serial.Port) reflect.Value {
	return reflect.ValueOf(port).Elem().FieldByName("handle")
}
