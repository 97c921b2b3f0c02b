package hw

import (
	"errors"
	"io"
	"strings"

	"go.bug.st/serial"
	"go.bug.st/serial/enumerator"
	"golang.org/x/sys/windows"
)

const oneAndAHalfStopBits = serial.OnePointFiveStopBits

// Windows lets one program at a time open a port, so no lock is needed.
func lock(serial.Port) error { return nil }

// openControl has no other program's settings to spare, for the same reason.
func openControl(device string, rest serial.ModemOutputBits) (serial.Port, error) {
	return openDevice(device, serial.Mode{InitialStatusBits: &rest})
}

func reserve(serial.Port, Line) error { return nil }
func restore(serial.Port, bool)       {}

func stream(port serial.Port, _ string) (io.ReadWriteCloser, error) {
	return promptPort{port, windows.Handle(handleOf(port).Uint())}, nil
}

// A promptPort asks for no more than has arrived, or else for one byte. Windows
// ends a read at the first byte, but Wine waits until the buffer is full.
type promptPort struct {
	serial.Port
	handle windows.Handle
}

func (p promptPort) Read(buffer []byte) (int, error) {
	var faults uint32
	var status windows.ComStat
	_ = windows.ClearCommError(p.handle, &faults, &status) // if the port has gone, the read says so
	return p.Port.Read(buffer[:min(len(buffer), max(1, int(status.CBInQue)))])
}

func setBreak(port serial.Port, on bool) error {
	handle := windows.Handle(handleOf(port).Uint())
	if on {
		return windows.SetCommBreak(handle)
	}
	return windows.ClearCommBreak(handle)
}

func startHandshake(port serial.Port) error {
	const outxCTSFlow = 0x0004 // in the flags of a DCB
	handle, state := windows.Handle(handleOf(port).Uint()), windows.DCB{}
	if err := windows.GetCommState(handle, &state); err != nil {
		return err
	}
	state.Flags = state.Flags&^windows.RTS_CONTROL_ENABLE | windows.RTS_CONTROL_HANDSHAKE | outxCTSFlow
	return windows.SetCommState(handle, &state)
}

// dropOnClose has no say here: the driver decides.
func dropOnClose(serial.Port, bool) error { return nil }

func lacksLines(err error) bool {
	return errors.Is(err, windows.ERROR_INVALID_FUNCTION) || errors.Is(err, windows.ERROR_NOT_SUPPORTED)
}

func groupWithAccess(string) string { return "" }

func sameDevice(a, b string) bool {
	const prefix = `\\.\`
	return strings.EqualFold(strings.TrimPrefix(a, prefix), strings.TrimPrefix(b, prefix))
}

// listPorts may use the library here, where it only asks the device manager.
func listPorts() ([]Port, error) {
	details, err := enumerator.GetDetailedPortsList()
	ports := make([]Port, len(details))
	for i, port := range details {
		ports[i] = Port{Name: port.Name, Description: port.Product}
	}
	return ports, err
}
