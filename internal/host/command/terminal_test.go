package command

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

const (
	moment = 100 * time.Millisecond
	// aWhile is enough for a few frames to get their turn on the channel.
	aWhile = 30 * time.Second
	ctrlC  = "\x03"
)

var (
	packet = modem.Settings{Mode: modem.AFSK1200}
	rtty   = modem.Settings{Mode: modem.RTTY}
	myCall = Options{MyCall: ax25.Address{Call: "N0CALL"}}
)

// A terminal is a client of a TNC of its own.
type terminal struct {
	*exchangetest.Site
	*exchangetest.Client
	server *Server
	t      *testing.T
}

// simulated runs a test in simulated time.
func simulated(t *testing.T, name string, test func(t *testing.T)) {
	t.Run(name, func(t *testing.T) { synctest.Test(t, test) })
}

func start(t *testing.T, settings modem.Settings, options Options, changes ...func(*station.RadioConfig, *stationtest.Air)) *terminal {
	t.Helper()
	site := exchangetest.New(t, settings, changes...)
	server, err := New(site.Linked, options)
	if err != nil {
		t.Fatal(err)
	}
	site.Run()
	go server.Run(t.Context())
	return (&terminal{Site: site, server: server, t: t}).another()
}

// another attaches one more terminal to the same TNC.
func (c terminal) another() *terminal {
	c.Client = c.Attach(c.server.Serve)
	c.expect(moment, "markspace", "\r\ncmd:")
	return &c
}

func (c *terminal) read(wait time.Duration) string {
	text, _ := c.Receive(wait)
	return text
}

// say types keys and returns the reply.
func (c *terminal) say(keys string) string {
	c.Send(keys)
	return c.read(moment)
}

// set gives commands that must all be accepted.
func (c *terminal) set(commands ...string) {
	c.t.Helper()
	for _, command := range commands {
		if reply := c.say(command + "\r"); strings.Contains(reply, "?") {
			c.t.Fatalf("%s: %q", command, reply)
		}
	}
}

// expect reads for a time, and wants to see these texts in this order.
func (c *terminal) expect(wait time.Duration, texts ...string) {
	c.t.Helper()
	shown := c.read(wait)
	rest, found := shown, false
	for _, text := range texts {
		if _, rest, found = strings.Cut(rest, text); !found {
			c.t.Fatalf("want %q in %.600q", text, shown)
		}
	}
}

func (c *terminal) expectSent(lines ...string) {
	c.t.Helper()
	if sent := c.Sent(aWhile); !slices.Equal(sent, lines) {
		c.t.Errorf("sent %q\nwant %q", sent, lines)
	}
}

// escape leaves transparent mode.
func (c *terminal) escape() {
	c.t.Helper()
	time.Sleep(time.Second)
	c.Send(ctrlC + ctrlC + ctrlC)
	c.expect(time.Second, "cmd:")
}
