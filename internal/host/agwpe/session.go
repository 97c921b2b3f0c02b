package agwpe

import (
	"errors"
	"fmt"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/host"
	"markspace/internal/station"
)

// The version of AGWPE whose interface this is. Clients check it.
const versionMajor, versionMinor = 2005, 127

// errNoRoom says that a message must be tried again later.
var errNoRoom = station.ErrFull

// A session is one client's state.
type session struct {
	*Server
	out     *host.Session
	writers []*host.FrameWriter // by radio port

	partial   []byte // the message being read, less its last byte
	raw       bool
	monitor   bool
	spellings map[ax25.Address]string // registered call signs, as the client wrote them
	calls     []*call
}

func newSession(server *Server, out *host.Session) *session {
	s := &session{Server: server, out: out, spellings: map[ax25.Address]string{}}
	var radios []*station.Radio
	for port, radio := range s.exchange.Radios() {
		radios = append(radios, radio.Radio)
		radio.Links.Listen(listener{s, byte(port)})
	}
	s.writers = out.FrameWriters(radios...)
	return s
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
		s.answer(request, s.listPorts())
	case kindPortDetail:
		return s.describePort(request)
	case kindPortBacklog:
		return s.countWaiting(request)
	case kindHeardList:
		return s.listHeard(request)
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
		return s.disconnect(request)
	case kindLinkBacklog:
		return s.countOutstanding(request)
	}
	return nil
}

func (s *session) answer(request message, data []byte) {
	request.data = data
	s.out.Send(request.bytes())
}

func (s *session) sendFrame(request message) error {
	if _, err := s.radio(request); err != nil {
		return err
	}
	writer := s.writers[request.port]
	if request.kind == kindRaw {
		return writer.OfferFrame(request.data[min(1, len(request.data)):], nil) // after a KISS command byte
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
	return writer.OfferFrame(frame.Bytes(), nil)
}

// Flush has nothing to do, since Input takes no message without room for it.
func (*session) Flush() bool { return true }

// Close frees the client's call signs. Its links end once their data is through.
func (s *session) Close() {
	for port, radio := range s.exchange.Radios() {
		radio.Links.Unlisten(listener{s, byte(port)})
	}
	for address := range s.spellings {
		delete(s.owners, address)
	}
	for _, call := range s.calls {
		call.Abandon()
	}
}
