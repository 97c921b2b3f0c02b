// Package command is the "cmd:" prompt of a TAPR TNC-2, with the teleprinter
// modes of an AEA PK-232, for programs written to drive that hardware.
//
// The commands are defined in table.go. A tnc holds what all ports share, and a
// session is one terminal, in command, converse or transparent mode. Both are
// state machines that an exchange.Exchange drives.
package command

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/host"
)

// Options are what a Server starts with.
type Options struct {
	File   string            // where parameters are kept; empty: nowhere
	MyCall ax25.Address      // overrides the file's, unless it is zero
	Link   map[string]string // flags that LinkParams has passed; they override the file too
	Log    *slog.Logger
}

// A Server is one TNC, with any number of terminals.
type Server struct {
	tnc *tnc
	log *slog.Logger
}

// New loads the parameters and starts the TNC on an Exchange that is not yet
// running. It fails if their file is damaged.
func New(shared *exchange.Exchange, options Options) (*Server, error) {
	memory := newMemory(options.File, options.Log)
	saved, err := memory.load()
	if err != nil {
		return nil, err
	}
	for flag := range options.Link {
		delete(saved, strings.ToUpper(flag))
	}
	t := newTNC(shared, memory, options)
	for _, e := range t.restorable(saved) {
		if err := t.restore(e, saved[e.name()]); err != nil {
			options.Log.Warn(fmt.Sprintf("%s: %s = %q cannot be used (?%v); correct it there or at the cmd: prompt",
				options.File, e.name(), saved[e.name()], err))
		}
	}
	shared.Add(t)
	shared.Links.Listen(t)
	return &Server{tnc: t, log: options.Log}, nil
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
	client := &stream{ReadWriteCloser: conn, doubtful: inKISS}
	for {
		var unused []byte
		var changed bool
		if inKISS {
			unused, changed = host.KISSUntilLeft(ctx, client, s.tnc.Station, s.log)
		} else {
			unused, changed = s.tnc.Serve(ctx, client, func(out *exchange.Outbox) exchange.Session { return newSession(s.tnc, out) })
		}
		if !changed {
			return inKISS
		}
		client.putBack(unused)
		inKISS = !inKISS
	}
}
