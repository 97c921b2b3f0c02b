// Package xmlrpc answers the part of fldigi's remote control that loggers use.
//
// XML-RPC is a call in an HTTP POST, and its answer. The methods' names, types and
// habits are those of fldigi 4.1.23. Nothing belongs to a connection: as in fldigi,
// all clients share one text to send, one receive window and one set of log fields.
package xmlrpc

import (
	"context"
	"fmt"
	"sync"
	"time"

	"markspace/internal/base/recent"
	"markspace/internal/station"
	"markspace/modem"
)

const (
	// watchEvery is how often a keyed radio is checked for a logger that has gone.
	watchEvery = time.Second
	// newsAfter is the silence after which a call, or the same complaint, is news for the operator.
	newsAfter = time.Minute
	// keptWarnings is more than there are, since none quotes a client.
	keptWarnings = 32
)

// Config is what a Server is made of.
type Config struct {
	Radio  *station.Radio
	Tune   func(modem.Settings) error
	DialHz float64 // zero if it is not known
}

// A Server is fldigi to the loggers of one radio.
type Server struct {
	radio  *station.Radio
	events *station.Subscription

	mutex    sync.Mutex // held for the whole of a request, and guards what follows
	methods  methods
	screen   screen
	keyer    keyer
	lastCall time.Time

	warnMutex sync.Mutex
	warned    *recent.Set[string]
}

// New makes a Server that misses nothing from now on. It must be Run.
func New(config Config) *Server {
	s := &Server{radio: config.Radio, events: config.Radio.Subscribe("the XML-RPC port"), warned: recent.NewSet[string](newsAfter, keptWarnings)}
	s.screen = newScreen(config.Radio)
	s.keyer = keyer{radio: config.Radio, writer: config.Radio.NewWriter(), warn: s.warn}
	tuner := &tuner{radio: config.Radio, tune: config.Tune, left: map[string]modem.Settings{}}
	s.methods = gather(s.screen.methods(), s.keyer.methods(), tuner.methods(), newLogbook(config.DialHz, tuner).methods())
	return s
}

// Run keeps the text and watches the transmitter, until the context or the station ends.
func (s *Server) Run(ctx context.Context) error {
	defer context.AfterFunc(ctx, s.events.Close)()
	watch := time.NewTicker(watchEvery)
	defer watch.Stop()
	for {
		select {
		case event, open := <-s.events.Events:
			if !open {
				return nil
			}
			s.locked(func() { s.screen.show(event) })
		case <-watch.C:
			s.locked(func() { s.keyer.watch(s.lastCall) })
		}
	}
}

func (s *Server) locked(do func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	do()
}

// answer gives the response to the body of one request.
func (s *Server) answer(request []byte) []byte {
	name, params, err := parseCall(request)
	if err != nil {
		return responseOf(nil, fmt.Errorf("the request is not understood: %w", err))
	}
	var result any
	s.locked(func() {
		if time.Since(s.lastCall) > newsAfter {
			s.radio.Log().Info("an XML-RPC client is calling")
		}
		s.lastCall = time.Now()
		result, err = s.methods.call(name, params)
	})
	return responseOf(result, err)
}

// warn tells the operator what a logger is unlikely to show.
func (s *Server) warn(message string) {
	s.warnMutex.Lock()
	defer s.warnMutex.Unlock()
	if now := time.Now(); !s.warned.Has(now, message) {
		s.warned.Add(now, message)
		s.radio.Log().Warn(message)
	}
}
