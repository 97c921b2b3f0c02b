package agwpe

import (
	"errors"
	"fmt"
	"math"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/station"
)

const (
	// The version of AGWPE whose interface this is. Clients check it.
	versionMajor, versionMinor = 2005, 127

	accessUnit = 10 * time.Millisecond
)

// errNoRoom says that a message must be tried again later.
var errNoRoom = station.ErrFull

// A session is one client's state.
type session struct {
	*Server
	out    *exchange.Outbox
	writer *station.Writer

	partial   []byte // the message being read, less its last byte
	raw       bool
	monitor   bool
	spellings map[ax25.Address]string // registered call signs, as the client wrote them
	calls     []*call
}

// Input gathers messages and obeys each. The last byte of one is not taken
// until there is room for it, which holds the client back.
func (s *session) Input(_ time.Time, data []byte) (used int, err error) {
	for i, next := range data {
		gathered := append(s.partial, next) //nolint:gocritic // s.partial must not grow until the byte is taken
		size, err := messageSize(gathered)
		if err != nil {
			return i, err
		}
		if len(gathered) < size {
			s.partial = gathered
			continue
		}
		request := parseMessage(gathered)
		if err := s.obey(request); errors.Is(err, errNoRoom) {
			return i, nil
		} else if err != nil {
			s.out.Warn(fmt.Sprintf("an AGWPE request of kind %c is refused: %v", request.kind, err))
		}
		s.partial = gathered[:0]
	}
	return len(data), nil
}

// obey carries out a request. Those of other kinds, such as a login, need nothing.
func (s *session) obey(request message) error {
	switch request.kind {
	case kindVersion:
		s.answer(request, count(versionMajor, versionMinor))
	case kindPorts:
		s.answer(request, text("1;Port1 markspace %s;", s.exchange.Station.Settings().WithDefaults().Mode))
	case kindPortDetail:
		s.answer(request, s.portDetail())
	case kindPortBacklog:
		s.answer(request, count(s.exchange.Station.Status().Waiting.Frames))
	case kindHeardList:
		s.listHeard(request)
	case kindToggleRaw:
		s.raw = !s.raw
	case kindToggleMonitor:
		s.monitor = !s.monitor
	case kindRegister:
		return s.register(request)
	case kindUnregister:
		s.unregister(request)
	case kindRaw, kindUnproto, kindUnprotoVia:
		return s.sendFrame(request)
	case kindConnect, kindConnectPID, kindConnectVia:
		return s.connect(request)
	case kindData:
		return s.sendData(request)
	case kindDisconnect:
		s.disconnect(request)
	case kindLinkBacklog:
		s.answer(request, count(s.outstanding(request)))
	}
	return nil
}

func (s *session) answer(request message, data []byte) {
	request.data = data
	s.out.Send(request.bytes())
}

func (s *session) portDetail() []byte {
	const (
		slowestBaud = 1200 // rates are given as doublings of this
		notMeasured = 0xFF // the traffic level
	)
	units := func(duration time.Duration) byte { return byte(min(duration/accessUnit, math.MaxUint8)) }
	access, links := s.exchange.Station.Access(), s.exchange.Links
	baud := max(s.exchange.Station.Settings().WithDefaults().Baud, slowestBaud)
	return append([]byte{
		byte(math.Round(math.Log2(baud / slowestBaud))), notMeasured,
		units(access.TXDelay), units(access.TXTail), access.Persistence, units(access.SlotTime),
		byte(links.Params.Window), byte(links.Count()),
	}, count(0)...) // bytes heard lately, which are not counted
}

func (s *session) sendFrame(request message) error {
	if err := checkPort(request); err != nil {
		return err
	}
	if request.kind == kindRaw {
		return s.writer.OfferFrame(request.data[min(1, len(request.data)):], nil) // after a KISS command byte
	}
	from, to, err := request.addresses()
	if err != nil {
		return err
	}
	via, info, err := request.cutPath()
	if err != nil {
		return err
	}
	frame := ax25.NewUI(from, to, via, info)
	frame.PID = request.protocol()
	return s.writer.OfferFrame(frame.Bytes(), nil)
}

func checkPort(request message) error {
	const xastirZero = 0xFF // it sends its setting less one
	switch request.port {
	case 0:
		return nil
	case xastirZero:
		return errors.New("it is for radio port -1; Xastir counts from 1, so set its Transmit RadioPort to 1")
	}
	return fmt.Errorf("it is for radio port %d; use the first, number 0, which Xastir and others call 1", request.port)
}

// Flush has nothing to do, since Input takes no message without room for it.
func (*session) Flush() bool { return true }

// Close frees the client's call signs. Its links end once their data is through.
func (s *session) Close() {
	s.exchange.Links.Unlisten(s)
	for address := range s.spellings {
		delete(s.owners, address)
	}
	for _, call := range s.calls {
		call.Abandon()
	}
}
