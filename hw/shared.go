package hw

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"go.bug.st/serial"

	"markspace/uart8250"
)

// readWait is the longest that a read of RxD waits, and so how soon a Box
// notices that it should stop.
const readWait = 100 * time.Millisecond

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
	if slices.ContainsFunc(claims, claim.listens) && !slices.ContainsFunc(s.claims[:before], claim.listens) {
		s.close() // it was opened for its outputs alone
	}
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
	s.claims = slices.DeleteFunc(s.claims, func(held claim) bool {
		return slices.ContainsFunc(claims, func(given claim) bool { return given.line == held.line })
	})
	if len(s.claims) == 0 {
		restore(s.port, s.keepHigh)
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
	rest, open := serial.ModemOutputBits{RTS: rtsClaim.restHigh, DTR: dtrClaim.restHigh}, openControl
	if slices.ContainsFunc(s.claims, claim.listens) {
		open = openListening
	}
	port, err := open(s.device, rest)
	if err != nil {
		return err
	}
	s.port = port
	if err := s.prepare(s.claims); err != nil {
		s.close()
		return err
	}
	s.closeWhenUnplugged(port)
	return nil
}

func openListening(device string, rest serial.ModemOutputBits) (serial.Port, error) {
	port, err := openDevice(device, serial.Mode{InitialStatusBits: &rest})
	if err == nil {
		// The library does not guard its time-out, so that is set before anybody can read.
		_ = port.SetReadTimeout(readWait) // a positive one is always taken
	}
	return port, err
}

// prepare makes the open port ready for some claims.
func (s *sharedPort) prepare(claims []claim) error {
	for _, wanted := range claims {
		if err := wanted.prepare(s.port, s.device); err != nil {
			return err
		}
		s.keepHigh = s.keepHigh || wanted.keepHigh
	}
	if err := dropOnClose(s.port, !s.keepHigh); err != nil {
		return fmt.Errorf("cannot set up %s: %w", s.device, err)
	}
	return nil
}

// reformat changes the format of RxD, or else leaves it as it was.
func (s *sharedPort) reformat(format uart8250.Format) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, held := range s.claims {
		if held.line != RxD {
			continue
		}
		if s.port != nil {
			if err := prepareUART(s.port, s.device, format); err != nil {
				return errors.Join(err, held.prepare(s.port, s.device))
			}
		}
		s.claims[i].format = format
	}
	return nil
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
