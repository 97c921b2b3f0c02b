// Package panel serves the front panel: one web page, embedded in the program,
// and the small HTTP interface under it that docs/panel.md describes.
//
// A browser is one more client of the station. It reads from a journal of
// recent traffic at its own pace, so a slow one holds up nobody.
package panel

import (
	"context"
	"embed"
	"errors"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/app/config"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/host/port"
	"markspace/internal/station"
	"markspace/modem"
)

//go:embed page
var embedded embed.FS

// requestPatience is how long a client may take over a request or a write.
const requestPatience = 10 * time.Second

// Config is what a Panel is made of.
type Config struct {
	Station  *station.Radio
	Listener net.Listener
	Wiring   Wiring
	Notices  *notice.Board
	Tune     func(modem.Settings) error
	Save     func(config.Modem) (path string, err error)
	Clients  func() []port.Client
	Links    func() []exchange.LinkState
	MyCall   string // the sender of a typed line that has no addresses
	Log      *slog.Logger
}

// Wiring is what the station is joined to, in words.
type Wiring struct {
	Input  string   `json:"input"`
	Output string   `json:"output"`
	PTT    string   `json:"ptt"`
	Ports  []string `json:"ports"`
}

// A Panel is the web server.
type Panel struct {
	Config
	guard    guard
	events   *station.Subscription
	journal  journal
	displays displays
	writers  writers
	viewers  chan struct{} // holds a token for each open event stream
	changing sync.Mutex    // held from reading the settings to tuning, so that no change undoes another
}

// New makes a Panel that misses nothing from now on.
func New(config Config) *Panel {
	return &Panel{
		Config:   config,
		guard:    newGuard(config.Listener.Addr().(*net.TCPAddr)),
		events:   config.Station.Subscribe("the panel"),
		displays: displays{station: config.Station},
		viewers:  make(chan struct{}, maxViewers),
	}
}

// Link is the address for a browser, with the token if one is needed.
func (p *Panel) Link() string { return p.guard.link() }

// Serve answers browsers until ctx ends.
func (p *Panel) Serve(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	server := &http.Server{
		Handler:           p.guard.protect(p.routes()),
		ReadHeaderTimeout: requestPatience,
		IdleTimeout:       time.Minute,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ErrorLog:          slog.NewLogLogger(p.Log.Handler(), slog.LevelError),
	}
	context.AfterFunc(ctx, func() {
		p.events.Close()
		_ = server.Close() // its only failure is a listener that is closed already
	})
	group.Go(crash.Recover(func() error {
		p.journal.keep(p.events)
		return nil
	}))
	group.Go(crash.Recover(func() error { return server.Serve(p.Listener) }))
	if err := group.Wait(); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (p *Panel) routes() http.Handler {
	mux := http.NewServeMux()
	for route, handler := range p.handlers() {
		mux.HandleFunc(route, handler)
	}
	return mux
}

func (p *Panel) handlers() map[string]http.HandlerFunc {
	page, _ := fs.Sub(embedded, "page") // cannot fail on a valid name
	return map[string]http.HandlerFunc{
		"GET /":               http.FileServerFS(page).ServeHTTP,
		"GET /api/status":     answer(p.getStatus),
		"GET /api/settings":   answer(p.getSettings),
		"PATCH /api/settings": answer(p.changeSettings),
		"POST /api/save":      answer(p.save),
		"POST /api/send":      answer(p.send),
		"POST /api/stop":      answer(p.stop),
		"GET /api/events":     p.stream,
	}
}
