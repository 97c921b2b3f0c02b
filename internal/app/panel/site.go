package panel

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"markspace/internal/base/crash"
	"markspace/internal/host/webguard"
)

// A Site is the web server with its address and its token. It outlasts the Panel
// that it shows, so a browser stays connected while the station is opened again
// with new settings. Between two Panels, requests wait.
type Site struct {
	guard    guard
	listener net.Listener
	server   *http.Server
	serving  sync.Once
	shown    chan http.HandlerFunc // the Panel of the moment, once for each request
	failed   chan error
}

// NewSite takes over listener, and serves on it from the first Panel until Close.
// Beyond loopback it asks for the token, or for a random one if that is empty.
func NewSite(listener net.Listener, token string, log *slog.Logger) *Site {
	s := &Site{listener: listener, shown: make(chan http.HandlerFunc), failed: make(chan error, 1)}
	s.guard = guard{webguard.New(listener.Addr().(*net.TCPAddr), token)}
	s.server = &http.Server{
		Handler:           s.guard.protect(http.HandlerFunc(s.passOn)),
		ReadHeaderTimeout: requestPatience,
		IdleTimeout:       time.Minute,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelError),
	}
	return s
}

// Link is the address for a browser, with the token if one is needed.
func (s *Site) Link() string { return s.guard.Link("/") }

// Close drops the listener and all browsers.
func (s *Site) Close() error {
	err := s.server.Close()
	_ = s.listener.Close() // the server has closed it, if it came to serving
	return err
}

func (s *Site) passOn(w http.ResponseWriter, r *http.Request) {
	select {
	case handle := <-s.shown:
		handle(w, r)
	case <-r.Context().Done():
	}
}

// show gives requests to routes until ctx ends, which also ends their contexts.
func (s *Site) show(ctx context.Context, routes http.Handler) error {
	s.serving.Do(func() {
		go func() {
			defer crash.Guard()
			s.failed <- s.server.Serve(s.listener)
		}()
	})
	handle := func(w http.ResponseWriter, r *http.Request) {
		whileShown, cancel := context.WithCancel(r.Context())
		defer cancel()
		defer context.AfterFunc(ctx, cancel)()
		routes.ServeHTTP(w, r.WithContext(whileShown))
	}
	for {
		select {
		case s.shown <- handle:
		case err := <-s.failed:
			return err
		case <-ctx.Done():
			return nil
		}
	}
}
