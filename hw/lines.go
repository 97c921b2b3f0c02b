package hw

import (
	"errors"
	"time"

	"go.bug.st/serial"
)

// readWait is the longest that a read of RxD waits, and so how soon a Box
// notices that it should stop.
const readWait = 100 * time.Millisecond

var errClosed = errors.New("the line has been closed")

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

func prepareUART(port serial.Port, mode *serial.Mode) error {
	if err := port.SetMode(mode); err != nil {
		return err
	}
	return errors.Join(markErrors(port), port.SetReadTimeout(readWait))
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
