package hw

import (
	"fmt"
	"strings"

	"go.bug.st/serial"

	"markspace/uart8250"
)

// A Line is one wire of a serial port.
type Line string

// The lines that a Box can listen to.
const (
	RxD Line = "rxd"
	CTS Line = "cts"
	DSR Line = "dsr"
	DCD Line = "dcd"
)

// The lines that can be driven. Asserting TxD sends a break.
const (
	rts Line = "rts"
	dtr Line = "dtr"
	txd Line = "txd"
)

func (l Line) label() string { return strings.Replace(strings.ToUpper(string(l)), "X", "x", 1) }

// A claim is one user's hold on one line of a shared port.
type claim struct {
	line     Line
	purpose  string          // for messages: "PTT"
	restHigh bool            // an output is asserted while it has nothing to do
	keepHigh bool            // and must stay so after the port is closed
	format   uart8250.Format // for RxD
}

func (c claim) listens() bool { return c.line != rts && c.line != dtr && c.line != txd }

// prepare sets the line up, and checks that the device has it.
func (c claim) prepare(port serial.Port, device string) (err error) {
	switch c.line {
	case RxD:
		return prepareUART(port, device, c.format)
	case CTS, DSR, DCD:
		_, err = sense(port, c.line)
	default:
		if err = drive(port, c.line, c.restHigh); err == nil {
			err = reserve(port, c.line)
		}
	}
	if lacksLines(err) {
		return fmt.Errorf("%s has no %s line for %s; use a real serial port, or an adapter with control and status lines",
			device, c.line.label(), c.purpose)
	} else if err != nil {
		return fmt.Errorf("cannot set up %s of %s for %s: %w", c.line.label(), device, c.purpose, err)
	}
	return nil
}

func drive(port serial.Port, line Line, asserted bool) error {
	switch line {
	case rts:
		return port.SetRTS(asserted)
	case dtr:
		return port.SetDTR(asserted)
	}
	return setBreak(port, asserted)
}

func sense(port serial.Port, line Line) (asserted bool, err error) {
	status, err := port.GetModemStatusBits()
	if err != nil {
		return false, err
	}
	return line == CTS && status.CTS || line == DSR && status.DSR || line == DCD && status.DCD, nil
}

// A serialSwitch is an output line of a shared port, which is either at rest or
// active: a PTT, or the line of a Keyer.
type serialSwitch struct {
	shared *sharedPort
	claim  claim
}

func openSerialSwitch(device string, wanted claim) (PTT, error) {
	shared, err := share(device, wanted)
	if err != nil {
		return nil, err
	}
	return serialSwitch{shared, wanted}, nil
}

func (s serialSwitch) Set(active bool) error {
	return s.shared.use(func(port serial.Port) error { return drive(port, s.claim.line, active != s.claim.restHigh) })
}

func (s serialSwitch) Close() error {
	s.shared.release(s.claim)
	return nil
}
