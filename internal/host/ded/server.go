// Package ded is a TNC with the firmware of WA8DED, or its heir TheFirmware by
// NORD><LINK, as the "WA8DED Host Mode User's Guide" of KB5MU and DB2OS has it.
//
// Such a TNC has numbered channels. Channel 0 is for unproto and monitoring, and
// each of the others holds one link. It starts in terminal mode, for people. A
// program switches it to host mode, in which it speaks only when asked. Both
// modes share the commands, and the replies that wait on each channel.
package ded

import (
	"context"
	"io"

	"markspace/internal/aprs/digipeater"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/host"
)

// A Server gives each client a TNC of its own on one radio, as if just switched on.
type Server struct {
	Radio      *exchange.Radio
	Digipeater *digipeater.Digipeater // the radio's
	MyCall     ax25.Address           // until the client sets another; it may be zero
}

// Serve talks to one client until it leaves or the station stops.
func (s Server) Serve(ctx context.Context, conn io.ReadWriteCloser) {
	out := host.NewSession(conn, s.Radio.Log())
	out.RunMachine(ctx, s.Radio.Exchange, func() host.Machine { return newSession(s, out) })
}
