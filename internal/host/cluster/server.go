// Package cluster serves spots as a DX cluster does, for loggers' band maps.
//
// No standard describes that. The lines are those of the Reverse Beacon Network,
// and the commands are the few of DXSpider's that loggers send unasked.
package cluster

import (
	"context"
	"io"
	"log/slog"
	"slices"
	"sync"
	"time"

	"markspace/internal/host"
	"markspace/internal/station"
	"markspace/internal/station/spots"
)

// keptSpots is enough for a full band, and far less than a client's outbox holds.
const keptSpots = 500

// A Server gives any number of clients the spots of all of a station's radios.
type Server struct {
	station *station.Station
	spotter string // as the lines name it
	log     *slog.Logger
	heard   *station.Subscription

	mutex  sync.Mutex
	recent []announcement // the oldest first
}

// An announcement is a spot's line, and when it was made.
type announcement struct {
	time time.Time
	line []byte
}

// New makes a Server, which must be Run. The call is our own, and may be empty.
func New(s *station.Station, call string, log *slog.Logger) *Server {
	return &Server{station: s, spotter: spotterName(call), log: log, heard: s.SubscribeToSpots("the list of spots")}
}

// Run keeps the latest spots for clients that come later, until the context or the station ends.
func (s *Server) Run(ctx context.Context) error {
	defer context.AfterFunc(ctx, s.heard.Close)()
	for event := range s.heard.Events {
		s.keep(*event.Report.Spot, time.Now())
	}
	return nil
}

func (s *Server) keep(spot spots.Spot, now time.Time) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.recent = append(s.recent[max(0, len(s.recent)+1-keptSpots):], announcement{now, appendSpot(nil, s.spotter, spot, now)})
}

func (s *Server) latest() []announcement {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.recent)
}

// Serve asks a client for its call sign, and sends it each spot whether it answers or not.
func (s *Server) Serve(ctx context.Context, conn io.ReadWriteCloser) {
	client := &session{Session: host.NewSession(conn, s.log), server: s, missed: s.latest()}
	heard := s.station.SubscribeToSpots("a cluster client")
	client.askForCall()
	client.RunStream(ctx, heard, client)
}
