// Package exchangetest puts a protocol between a pretend radio and a pretend
// client. It is for use inside a testing/synctest bubble, where hours pass at once.
package exchangetest

import (
	"context"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

// A Site is one radio of a running station with an Exchange.
type Site struct {
	*stationtest.Rig
	Exchange *exchange.Exchange
	Linked   *exchange.Radio // the Rig's radio, as the Exchange has it

	t *testing.T
}

// New makes a Site whose radio takes real time. Call Run once its servers are made.
func New(t *testing.T, settings modem.Settings, changes ...stationtest.Change) *Site {
	return NewSeveral(t, []modem.Settings{settings}, changes...)[0]
}

// NewSeveral is New for a station of several radios, which one Run starts.
func NewSeveral(t *testing.T, settings []modem.Settings, changes ...stationtest.Change) (sites []*Site) {
	paced := func(_ *station.RadioConfig, air *stationtest.Air) { air.Paced = true }
	rigs := stationtest.StartSeveral(t, settings, append(changes, paced)...)
	shared := exchange.New(rigs[0].Station)
	for i, rig := range rigs {
		sites = append(sites, &Site{Rig: rig, Exchange: shared, Linked: shared.Radios()[i], t: t})
	}
	return sites
}

// Run starts the Exchange.
func (s *Site) Run() { go s.Exchange.Run() }

// Hear puts a frame on the air.
func (s *Site) Hear(frame []byte) {
	s.Input.Frame(modem.Frame{Data: frame})
	synctest.Wait()
}

// HearLine puts a monitor line on the air.
func (s *Site) HearLine(line string) {
	s.t.Helper()
	frame, err := ax25.ParseMonitor(line)
	if err != nil {
		s.t.Fatal(err)
	}
	s.Hear(frame)
}

// Sent waits a while, and returns the monitor lines of the frames sent since the last call.
func (s *Site) Sent(wait time.Duration) (lines []string) {
	time.Sleep(wait)
	for len(s.Air.Frames) > 0 {
		lines = append(lines, ax25.Monitor(<-s.Air.Frames))
	}
	return lines
}

// Join lets two sites hear each other until the test ends or cut is called.
func Join(a, b *Site) (cut func()) {
	ctx, cut := context.WithCancel(a.t.Context())
	carry := func(from, to *Site) {
		for {
			select {
			case frame := <-from.Air.Frames:
				to.Input.Frame(modem.Frame{Data: frame})
			case <-ctx.Done():
				return
			}
		}
	}
	go carry(a, b)
	go carry(b, a)
	return cut
}

// A Client is the far end of a host port. It reads only when asked to.
type Client struct {
	net.Conn
	DCD     *atomic.Bool // as a serial port would show it
	writing sync.WaitGroup
}

// A wiredConn is the server's end.
type wiredConn struct {
	net.Conn
	dcd *atomic.Bool
}

func (c wiredConn) SetDCD(high bool) { c.dcd.Store(high) }

// Attach connects a Client to a server.
func (s *Site) Attach(serve func(context.Context, io.ReadWriteCloser)) *Client {
	near, far := net.Pipe()
	dcd := new(atomic.Bool)
	go serve(s.t.Context(), wiredConn{far, dcd})
	s.t.Cleanup(func() {
		near.Close()
		time.Sleep(time.Second) // time stops when the test ends, so let the server's waits run out
	})
	return &Client{Conn: near, DCD: dcd}
}

// Send writes data behind whatever is still being written, and does not wait
// for a server that holds it back.
func (c *Client) Send(data string) {
	c.writing.Wait()
	c.writing.Go(func() { _, _ = io.WriteString(c, data) }) // a closed port shows in Receive
	synctest.Wait()
}

// Receive reads for a time, and reports whether the port is still open.
func (c *Client) Receive(wait time.Duration) (data string, open bool) {
	_ = c.SetReadDeadline(time.Now().Add(wait)) // fails only if closed, which Read tells
	received, err := io.ReadAll(c)
	return string(received), err != nil
}
