package hw

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"go.bug.st/serial"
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
	purpose  string       // for messages: "PTT"
	restHigh bool         // an output is asserted while it has nothing to do
	keepHigh bool         // and must stay so after the port is closed
	mode     *serial.Mode // the format that RxD needs
}

// A sharedPort is a serial device with all who use its lines. It is opened
// when first needed, and again after it has failed.
type sharedPort struct {
	device string

	mu       sync.Mutex
	claims   []claim
	keepHigh bool        // some claim has asked for it, even if released since
	port     serial.Port // nil while closed
}

// sharedPorts are those with a claim. A system lets a port be opened only once,
// so this has to be known to the whole program.
var sharedPorts struct {
	sync.Mutex
	list []*sharedPort
}

// share claims lines of a device, opens it and puts them at rest.
func share(device string, claims ...claim) (*sharedPort, error) {
	sharedPorts.Lock()
	defer sharedPorts.Unlock()
	for _, shared := range sharedPorts.list {
		if sameDevice(shared.device, device) {
			return shared, shared.add(claims)
		}
	}
	shared := &sharedPort{device: device}
	if err := shared.add(claims); err != nil {
		return nil, err
	}
	sharedPorts.list = append(sharedPorts.list, shared)
	return shared, nil
}

func (s *sharedPort) add(claims []claim) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, wanted := range claims {
		if held, taken := s.claimOn(wanted.line); taken {
			return fmt.Errorf("%s of %s cannot serve for both %s and %s; use another line for one of them",
				wanted.line.label(), s.device, held.purpose, wanted.purpose)
		}
	}
	before := len(s.claims)
	s.claims = append(s.claims, claims...)
	var err error
	if s.port == nil {
		err = s.open()
	} else {
		err = s.prepare(claims)
	}
	if err != nil {
		s.claims = s.claims[:before]
	}
	return err
}

// release gives claims up, and closes the port after the last.
func (s *sharedPort) release(claims ...claim) {
	sharedPorts.Lock()
	defer sharedPorts.Unlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.claims = slices.DeleteFunc(s.claims, func(held claim) bool { return slices.Contains(claims, held) })
	if len(s.claims) == 0 {
		s.close()
		sharedPorts.list = slices.DeleteFunc(sharedPorts.list, func(other *sharedPort) bool { return other == s })
	}
}

func (s *sharedPort) claimOn(line Line) (claim, bool) {
	for _, held := range s.claims {
		if held.line == line {
			return held, true
		}
	}
	return claim{}, false
}

// open leaves every output at rest, and those that nobody has claimed low:
// many interfaces key the radio from either RTS or DTR.
func (s *sharedPort) open() error {
	rtsClaim, _ := s.claimOn(rts)
	dtrClaim, _ := s.claimOn(dtr)
	port, err := openDevice(s.device, serial.Mode{
		InitialStatusBits: &serial.ModemOutputBits{RTS: rtsClaim.restHigh, DTR: dtrClaim.restHigh},
	})
	if err != nil {
		return err
	}
	s.port = port
	if err := s.prepare(s.claims); err != nil {
		s.close()
		return err
	}
	return nil
}

func (s *sharedPort) prepare(claims []claim) error {
	for _, wanted := range claims {
		if err := wanted.prepare(s.port); lacksLines(err) && wanted.line != RxD {
			return fmt.Errorf("%s has no %s line for %s; use a real serial port or a USB adapter",
				s.device, wanted.line.label(), wanted.purpose)
		} else if err != nil {
			return fmt.Errorf("cannot set up %s of %s for %s: %w", wanted.line.label(), s.device, wanted.purpose, err)
		}
		s.keepHigh = s.keepHigh || wanted.keepHigh
	}
	if err := dropOnClose(s.port, !s.keepHigh); err != nil {
		return fmt.Errorf("cannot set up %s: %w", s.device, err)
	}
	return nil
}

func (c claim) prepare(port serial.Port) error {
	switch c.line {
	case RxD:
		return prepareUART(port, c.mode)
	case CTS, DSR, DCD:
		_, err := sense(port, c.line)
		return err
	}
	return drive(port, c.line, c.restHigh)
}

func (s *sharedPort) close() {
	if s.port != nil {
		_ = s.port.Close() // it fails when the adapter has gone, which changes nothing
		s.port = nil
	}
}

// use runs a short job on the port, with no other user in between. If the job
// fails on a port that was open already, the adapter may have been replugged
// since, so it is tried once more on the port opened afresh.
func (s *sharedPort) use(job func(serial.Port) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.port != nil && job(s.port) == nil {
		return nil
	}
	s.close()
	if err := s.open(); err != nil {
		return err
	}
	if err := job(s.port); err != nil {
		s.close()
		return fmt.Errorf("%s has stopped working (%w); check its cable", s.device, err)
	}
	return nil
}

// discard closes a port that has failed outside use, unless another user has
// replaced it already.
func (s *sharedPort) discard(failed serial.Port) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.port == failed {
		s.close()
	}
}
