// Package agwpe serves the TCP/IP interface of SV2AGW's AGW Packet Engine, by
// which programs monitor a channel, send UI frames and hold connected links.
// There is one radio port, number 0.
package agwpe

import (
	"context"
	"io"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
)

// messageGap keeps messages apart for Pat: its library, wl2k-go, drops one that
// arrives before it has passed on the last.
const messageGap = 10 * time.Millisecond

// A Server serves all AGWPE clients.
type Server struct {
	exchange *exchange.Exchange
	owners   map[ax25.Address]*session // who takes the calls to each call sign
}

// New makes a Server.
func New(shared *exchange.Exchange) *Server {
	return &Server{exchange: shared, owners: map[ax25.Address]*session{}}
}

// Serve talks to one client until it leaves or the station stops.
func (s *Server) Serve(ctx context.Context, conn io.ReadWriteCloser) {
	s.exchange.Serve(ctx, &pacedConn{ReadWriteCloser: conn}, func(out *exchange.Outbox) exchange.Session {
		client := &session{Server: s, out: out, writer: s.exchange.Station.NewWriter(), spellings: map[ax25.Address]string{}}
		s.exchange.Links.Listen(client)
		return client
	})
}

// A pacedConn leaves messageGap before each message that concerns a link.
type pacedConn struct {
	io.ReadWriteCloser
	lastWrite time.Time
}

func (c *pacedConn) Write(whole []byte) (int, error) {
	switch whole[kindAt] {
	case kindConnect, kindData, kindDisconnect, kindLinkBacklog:
		time.Sleep(messageGap - time.Since(c.lastWrite))
	}
	defer func() { c.lastWrite = time.Now() }()
	return c.ReadWriteCloser.Write(whole)
}
