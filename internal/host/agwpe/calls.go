package agwpe

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
)

// Limits for one client.
const (
	maxRegistered = 64
	maxCalls      = 128 // ended ones count until the client has read their data

	// maxUnacknowledged frames make 1 MiB, over two hours at 1200 Bd.
	maxUnacknowledged = 4096
)

// Clients tell events apart by these words, letter for letter.
const (
	calledText   = "*** CONNECTED To Station %s\r"
	answeredText = "*** CONNECTED With Station %s\r"
	endedText    = "*** DISCONNECTED From Station %s\r"
	retriedText  = "*** DISCONNECTED RETRYOUT With %s\r"
)

// The answers to a registration.
const notRegistered, registered = 0, 1

// A call is a link and what its client has been told of it.
type call struct {
	*link.Link
	port          byte
	local, remote string // as the client writes them, since it may compare bytes
	announced     bool
}

func (s *session) register(request message) error {
	address, err := ax25.ParseAddress(request.from)
	_, portErr := s.radio(request)
	switch err = cmp.Or(err, portErr); {
	case err != nil:
	case cmp.Or(s.owners[address], s) != s:
		err = fmt.Errorf("another client has registered %s; use another SSID", address)
	case len(s.spellings) >= maxRegistered:
		err = fmt.Errorf("the limit of %d call signs is reached", maxRegistered)
	default:
		s.owners[address], s.spellings[address] = s, request.from
		s.answer(request, []byte{registered})
		return nil
	}
	s.answer(request, []byte{notRegistered})
	return err
}

func (s *session) unregister(request message) {
	if address, err := ax25.ParseAddress(request.from); err == nil && s.Answers(address) {
		delete(s.owners, address)
		delete(s.spellings, address)
	}
}

// Answers reports whether the client has registered a call sign.
func (s *session) Answers(address ax25.Address) bool { return s.owners[address] == s }

// A listener takes a client's calls on one radio.
type listener struct {
	*session
	port byte
}

// Accept takes an incoming link.
func (l listener) Accept(incoming *link.Link) bool {
	if len(l.calls) >= maxCalls {
		return false
	}
	l.calls = append(l.calls, &call{Link: incoming, port: l.port, local: l.spellings[incoming.Local], remote: incoming.Remote.String()})
	return true
}

func (s *session) connect(request message) error {
	if c, _ := s.find(request); c != nil {
		return link.ErrInUse // an answer would be taken for the end of the link that exists
	}
	outgoing, err := s.dial(request)
	if err != nil {
		s.tell(&call{port: request.port, local: request.from, remote: request.to}, kindDisconnect, retriedText)
		return err
	}
	s.calls = append(s.calls, &call{Link: outgoing, port: request.port, local: request.from, remote: request.to})
	return nil
}

func (s *session) dial(request message) (*link.Link, error) {
	from, to, addressErr := request.addresses()
	via, _, pathErr := request.cutPath()
	radio, portErr := s.radio(request)
	if err := cmp.Or(addressErr, pathErr, portErr); err != nil {
		return nil, err
	}
	if err := radio.CanSendFrames(); err != nil {
		return nil, err
	}
	if len(s.calls) >= maxCalls {
		return nil, fmt.Errorf("the limit of %d links is reached", maxCalls)
	}
	return radio.Links.Connect(from, to, via)
}

// find returns the live link that a request names. Clients disagree on which
// call sign comes first for an incoming link, so either may.
func (s *session) find(request message) (found *call, portErr error) {
	from, to, _ := request.addresses() // a bad one is zero, which no link has
	for _, c := range s.calls {
		if c.port == request.port && c.State() != link.Disconnected &&
			(c.Local == from && c.Remote == to || c.Local == to && c.Remote == from) {
			return c, nil
		}
	}
	_, portErr = s.radio(request)
	return nil, portErr
}

func (s *session) sendData(request message) error {
	switch c, err := s.find(request); {
	case err != nil:
		return err
	case c != nil && c.Full() && !s.hasSpareRoom():
		return errNoRoom
	case c == nil || !c.Write(request.protocol(), request.data):
		return fmt.Errorf("there is no link from %q to %q", request.from, request.to)
	}
	s.writers[request.port].NoteUse()
	return nil
}

// hasSpareRoom reports whether a full link may take more, since holding the
// client back would also stop its traffic on the other radios.
func (s *session) hasSpareRoom() bool {
	frames := 0
	for _, c := range s.calls {
		frames += c.Outstanding()
	}
	return len(s.writers) > 1 && frames < maxUnacknowledged
}

// disconnect ends a link once its data is through, or at once if asked twice.
func (s *session) disconnect(request message) error {
	c, err := s.find(request)
	if c == nil {
		return err
	}
	c.Disconnect()
	return nil
}

func (s *session) countOutstanding(request message) error {
	frames := 0
	c, err := s.find(request)
	if c != nil {
		frames = c.Outstanding()
	}
	s.answer(request, count(frames))
	return err
}

// Tick tells the client what has happened on its links, as fast as it reads.
// It keeps to their order, in case the same station has called again.
func (s *session) Tick(time.Time) {
	for i := 0; i < len(s.calls) && !s.out.Crowded(); {
		c := s.calls[i]
		if !c.announced && c.Opened() {
			s.announce(c)
		}
		if packet, found := c.Read(); found {
			s.out.Send(message{port: c.port, kind: kindData, pid: packet.PID, from: c.remote, to: c.local, data: packet.Data}.bytes())
		} else if c.Finished() {
			s.tell(c, kindDisconnect, endText(c.Err()))
			s.calls = slices.Delete(s.calls, i, i+1)
		} else {
			i++
		}
	}
}

func (s *session) announce(c *call) {
	c.announced = true
	if c.Incoming {
		s.tell(c, kindConnect, calledText)
	} else {
		s.tell(c, kindConnect, answeredText)
	}
}

// endText keeps RETRYOUT, which clients show as a time-out, for a station that
// could not be reached. AGWPE has no word for any other failure.
func endText(err error) string {
	if errors.Is(err, link.ErrNoAnswer) || errors.Is(err, link.ErrJammed) {
		return retriedText
	}
	return endedText
}

func (s *session) tell(c *call, kind byte, format string) {
	s.out.Send(message{port: c.port, kind: kind, from: c.remote, to: c.local, data: text(format, c.remote)}.bytes())
}
