// Package panel serves the front panel: one web page, embedded in the program,
// and the small HTTP interface under it that docs/panel.md describes.
//
// A browser is one more client of the station. It reads from a journal of
// recent traffic at its own pace, so a slow one holds up nobody.
package panel

import (
	"context"
	"embed"
	"io/fs"
	"log/slog"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/aprs"
	"markspace/internal/aprs/roster"
	"markspace/internal/audio/iq"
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
	*Site
	Station *station.Station
	Radios  []Radio // one for each of the station's
	Setup   Setup
	Notices *notice.Board
	Clients func() []port.Client
	Log     *slog.Logger
}

// Radio is what the panel needs of a radio, beside the station's own.
type Radio struct {
	Wiring Wiring
	Tune   func(modem.Settings) error
	Links  func() []exchange.LinkState
	MyCall string // the sender of a typed line that has no addresses

	Services func() Services // nil if it has none
	Position *aprs.Position  // nil if it is not known

	FrequencyHz float64       // zero if it is not known
	Bandscope   *iq.Bandscope // nil unless it listens to I/Q
	Channel     int           // its place among the Bandscope's
}

// Wiring is what a radio is joined to, in words.
type Wiring struct {
	Input  string   `json:"input"`
	Output string   `json:"output"`
	PTT    string   `json:"ptt"`
	Ports  []string `json:"ports"`
}

// A Panel shows one station on a Site.
type Panel struct {
	Config
	events  *station.Subscription
	faces   []*face       // by radio
	viewers chan struct{} // holds a token for each open event stream
}

// A face is the panel of one radio.
type face struct {
	Radio
	panel    *Panel
	radio    *station.Radio
	journal  journal
	tally    tally
	displays displays
	writers  writers
	changing sync.Mutex // held from reading the settings to tuning, so that no change undoes another
}

// New makes a Panel that misses nothing from now on.
func New(config Config) *Panel {
	p := &Panel{
		Config:  config,
		events:  config.Station.Subscribe("the panel"),
		viewers: make(chan struct{}, maxViewers),
	}
	for number, radio := range config.Station.Radios() {
		f := &face{Radio: config.Radios[number], panel: p, radio: radio}
		f.displays.radio, f.displays.band = radio, f.band
		f.tally.stations = roster.New(f.Position)
		p.faces = append(p.faces, f)
	}
	return p
}

// Serve answers browsers until ctx ends.
func (p *Panel) Serve(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	context.AfterFunc(ctx, p.events.Close)
	group.Go(crash.Recover(func() error {
		for event := range p.events.Events {
			f := p.faces[event.Radio]
			f.tally.count(time.Now(), event, f.radio.Settings())
			f.journal.enter(event)
		}
		return nil
	}))
	group.Go(crash.Recover(func() error { p.watchChannels(ctx); return nil }))
	group.Go(crash.Recover(func() error { return p.show(ctx, p.routes()) }))
	return group.Wait()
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
	handlers := map[string]http.HandlerFunc{
		"GET /":               http.FileServerFS(page).ServeHTTP,
		"GET /api/status":     p.forRadio(answer((*face).getStatus)),
		"GET /api/settings":   p.forRadio(answer((*face).getSettings)),
		"PATCH /api/settings": p.forRadio(answer((*face).changeSettings)),
		"POST /api/save":      p.forRadio(answer((*face).save)),
		"POST /api/send":      p.forRadio(answer((*face).send)),
		"POST /api/stop":      p.forRadio(answer((*face).stop)),
		"GET /api/signals":    p.forRadio(answer((*face).getSignals)),
		"POST /api/pick":      p.forRadio(answer((*face).pick)),
		"GET /api/stations":   p.forRadio(answer((*face).getStations)),
		"GET /metrics":        p.serveMetrics,
		"GET /api/events":     p.forRadio((*face).stream),
	}
	maps.Copy(handlers, p.setupHandlers())
	return handlers
}

// forRadio hands a request to the radio that ?radio= names, or else to radio 0.
func (p *Panel) forRadio(handle faceHandler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var number int
		var err error
		if named := r.URL.Query()["radio"]; named != nil {
			number, err = strconv.Atoi(strings.Join(named, ","))
		}
		if err != nil {
			refuse(w, http.StatusBadRequest, "radio must be one number, such as ?radio=1")
		} else if _, err := p.Station.Radio(number); err != nil {
			refuse(w, http.StatusNotFound, err.Error())
		} else {
			handle(p.faces[number], w, r)
		}
	}
}

type faceHandler func(*face, http.ResponseWriter, *http.Request)
