// Package command is the "cmd:" prompt of a TAPR TNC-2, with the teleprinter
// modes of an AEA PK-232, for programs written to drive that hardware.
//
// The commands are defined in table.go. A tnc holds what a radio's ports share,
// and a session is one terminal, in command, converse or transparent mode. A
// session is a host.Machine, so all of this runs in turns of the Exchange.
package command

import (
	"context"
	"fmt"
	"io"
	"strings"

	"markspace/internal/aprs/digipeater"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/host"
	"markspace/internal/host/kiss"
)

// Options are what a Server starts with.
type Options struct {
	File   string            // where parameters are kept; empty: nowhere
	MyCall ax25.Address      // overrides the file's, unless it is zero
	Link   map[string]string // flags that LinkParams has passed; they override the file too

	Digipeater *digipeater.Digipeater // the radio's, if it has one already
}

// A Server is one TNC, with one radio and any number of terminals.
type Server struct{ tnc *tnc }

// New loads the parameters and starts the TNC on a radio whose Exchange is not
// yet running. It fails if their file is damaged.
func New(radio *exchange.Radio, options Options) (*Server, error) {
	memory := newMemory(options.File, radio.Log())
	saved, err := memory.load()
	if err != nil {
		return nil, err
	}
	for flag := range options.Link {
		delete(saved, strings.ToUpper(flag))
	}
	t := newTNC(radio, memory, options)
	for _, e := range t.restorable(saved) {
		if err := t.restore(e, saved[e.name()]); err != nil {
			radio.Log().Warn(fmt.Sprintf("%s: %s = %q cannot be used (?%v); correct it there or at the cmd: prompt",
				options.File, e.name(), saved[e.name()], err))
		}
	}
	radio.Links.Listen(t)
	return &Server{tnc: t}, nil
}

// Run saves parameters as they change, and a last time when ctx ends.
func (s *Server) Run(ctx context.Context) { s.tnc.memory.keep(ctx) }

// Serve talks to one client until it leaves or the station stops.
func (s *Server) Serve(ctx context.Context, conn io.ReadWriteCloser) { s.serve(ctx, conn, false) }

// Cable returns a Serve for a port that has one client after another. Like
// hardware, it stays in KISS between them, so that a script can switch to KISS
// and then start kissattach.
func (s *Server) Cable() func(context.Context, io.ReadWriteCloser) {
	inKISS := false
	return func(ctx context.Context, conn io.ReadWriteCloser) { inKISS = s.serve(ctx, conn, inKISS) }
}

// serve goes to and fro between the prompt and KISS, and reports where it ended.
func (s *Server) serve(ctx context.Context, conn io.ReadWriteCloser, inKISS bool) bool {
	session := host.NewSession(conn, s.tnc.radio.Log())
	for inherited := inKISS; ; inKISS, inherited = !inKISS, false {
		if inKISS {
			session = kiss.ServeUntilLeft(ctx, session, s.tnc.radio.Radio, inherited)
		} else {
			session = session.RunMachine(ctx, s.tnc.radio.Exchange, func() host.Machine { return newSession(s.tnc, session) })
		}
		if session == nil {
			return inKISS
		}
	}
}
