// Package agwpe serves the TCP/IP interface of SV2AGW's AGW Packet Engine, by
// which programs monitor a channel, send UI frames and hold connected links.
// Its radio ports are the station's radios, numbered from 0.
package agwpe

import (
	"context"
	"io"
	"log/slog"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/host"
)

// messageGap keeps a link's messages apart for Pat: its library, wl2k-go, drops
// one that arrives before it has passed on the last.
const messageGap = 10 * time.Millisecond

// A Server serves all AGWPE clients.
type Server struct {
	exchange *exchange.Exchange
	log      *slog.Logger
	owners   map[ax25.Address]*session // who takes the calls to each call sign, on every radio
}

// New makes a Server.
func New(shared *exchange.Exchange, log *slog.Logger) *Server {
	return &Server{exchange: shared, log: log, owners: map[ax25.Address]*session{}}
}

// Serve talks to one client until it leaves or the station stops.
func (s *Server) Serve(ctx context.Context, conn io.ReadWriteCloser) {
	out := host.NewSession(conn, s.log)
	out.Gap = gapBefore
	out.RunMachine(ctx, s.exchange, func() host.Machine { return newSession(s, out) })
}

func gapBefore(whole []byte) time.Duration {
	switch whole[kindAt] {
	case kindConnect, kindData, kindDisconnect, kindLinkBacklog:
		return messageGap
	}
	return 0
}
