package agwpe

import (
	"errors"
	"fmt"
	"math"
	"time"

	"markspace/internal/ax25/exchange"
)

// radio finds the one that a request names.
func (s *session) radio(request message) (*exchange.Radio, error) {
	const xastirZero = 0xFF // it sends its setting less one
	radios, choice := s.exchange.Radios(), "the first, number 0, which Xastir and others call 1"
	switch {
	case int(request.port) < len(radios):
		return radios[request.port], nil
	case request.port == xastirZero:
		return nil, errors.New("it is for radio port -1; Xastir counts from 1, so set its Transmit RadioPort to 1")
	case len(radios) > 1:
		choice = fmt.Sprintf("one from 0 to %d, which Xastir and others count from 1", len(radios)-1)
	}
	return nil, fmt.Errorf("it is for radio port %d; set %s to %s", request.port, s.out.Client(), choice)
}

// listPorts counts from 1, as all of AGWPE's texts do.
func (s *session) listPorts() []byte {
	list := fmt.Sprintf("%d;", len(s.exchange.Radios()))
	for port, radio := range s.exchange.Radios() {
		list += fmt.Sprintf("Port%d markspace %s;", port+1, radio.Settings().WithDefaults().Mode)
	}
	return text("%s", list)
}

// describePort answers even for a radio that is not there, since clients wait.
func (s *session) describePort(request message) error {
	const (
		detailBytes = 12   // the last four count bytes heard lately, which we do not
		slowestBaud = 1200 // rates are given as doublings of this
		notMeasured = 0xFF // the traffic level
		accessUnit  = 10 * time.Millisecond
	)
	units := func(duration time.Duration) byte { return byte(min(duration/accessUnit, math.MaxUint8)) }
	detail := make([]byte, detailBytes)
	radio, err := s.radio(request)
	if err == nil {
		access, baud := radio.Access(), max(radio.Settings().WithDefaults().Baud, slowestBaud)
		copy(detail, []byte{
			byte(math.Round(math.Log2(baud / slowestBaud))), notMeasured,
			units(access.TXDelay), units(access.TXTail), access.Persistence, units(access.SlotTime),
			byte(radio.Links.Params.Window), byte(radio.Links.Count()),
		})
	}
	s.answer(request, detail)
	return err
}

func (s *session) countWaiting(request message) error {
	frames := 0
	_, err := s.radio(request)
	if err == nil {
		frames = s.writers[request.port].Waiting().Frames
	}
	s.answer(request, count(frames))
	return err
}
