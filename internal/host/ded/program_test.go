package ded

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/aprs/digipeater"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

const (
	moment = 10 * time.Millisecond
	aWhile = 10 * time.Second
	ok     = "0 "
)

// A program is a client of a station of its own.
type program struct {
	*exchangetest.Site
	*exchangetest.Client
	digipeater *digipeater.Digipeater
	t          *testing.T
}

func simulated(t *testing.T, name string, test func(*testing.T)) {
	t.Run(name, func(t *testing.T) { synctest.Test(t, test) })
}

func address(text string) ax25.Address {
	call, _ := ax25.ParseAddress(text) // zero for none
	return call
}

// startTerminal leaves the TNC as it was switched on.
func startTerminal(t *testing.T, call string) *program {
	site := exchangetest.New(t, modem.Settings{Mode: modem.G3RUH9600})
	p := program{Site: site, digipeater: digipeater.New(site.Linked), t: t}
	site.Run()
	return p.another(call)
}

func (p program) another(call string) *program {
	p.Client = p.Attach(Server{Radio: p.Linked, Digipeater: p.digipeater, MyCall: address(call)}.Serve)
	synctest.Wait() // until its session has begun
	return &p
}

func (p *program) enterHostMode() *program {
	p.say("\x11\x18\x1bJHOST1\r")
	return p
}

func start(t *testing.T, call string) *program { return startTerminal(t, call).enterHostMode() }

// pair is two stations that hear each other, N0CALL and N1CALL.
func pair(t *testing.T) (near, far *program, cut func()) {
	near, far = start(t, "N0CALL"), start(t, "N1CALL")
	near.set(0, "M N")
	far.set(0, "M N")
	return near, far, exchangetest.Join(near.Site, far.Site)
}

// linked is a pair with a link on channel 1 of each.
func linked(t *testing.T) (near, far *program, cut func()) {
	near, far, cut = pair(t)
	near.set(1, "C N1CALL")
	near.expect(1, "3 (1) CONNECTED to N1CALL")
	far.expect(1, "3 (1) CONNECTED to N0CALL")
	return near, far, cut
}

func (p *program) say(text string) string {
	p.Send(text)
	said, _ := p.Receive(moment)
	return said
}

func framed(channel, kind byte, body string) string {
	return string([]byte{channel, kind, byte(len(body) - 1)}) + body
}

// splitReplies reads host mode as a host does, and writes each reply as "code body".
func splitReplies(stream string) (channels []byte, replies []string, whole bool) {
	for len(stream) >= 2 {
		channel, code, body, rest := stream[0], stream[1], "", stream[2:]
		switch {
		case code == 0:
		case code <= 5:
			if body, rest, whole = strings.Cut(rest, "\x00"); !whole {
				return nil, nil, false
			}
		case code <= 7 && len(rest) > 0 && len(rest) >= 2+int(rest[0]):
			body, rest = rest[1:2+int(rest[0])], rest[2+int(rest[0]):]
		default:
			return nil, nil, false
		}
		channels, replies, stream = append(channels, channel), append(replies, fmt.Sprint(code, " ", body)), rest
	}
	return channels, replies, stream == ""
}

func (p *program) request(channel, kind byte, body string) string {
	p.t.Helper()
	said := p.say(framed(channel, kind, body))
	channels, replies, whole := splitReplies(said)
	if !whole || len(replies) != 1 || channels[0] != channel {
		p.t.Fatalf("%q on channel %d is answered with %q", body, channel, said)
	}
	return replies[0]
}

func (p *program) ask(channel byte, command, want string) {
	p.t.Helper()
	if got := p.request(channel, kindCommand, command); got != want {
		p.t.Errorf("%q on channel %d: got %q, want %q", command, channel, got, want)
	}
}

func (p *program) set(channel byte, commands ...string) {
	p.t.Helper()
	for _, command := range commands {
		p.ask(channel, command, ok)
	}
}

func (p *program) write(channel byte, data, want string) {
	p.t.Helper()
	if got := p.request(channel, kindData, data); got != want {
		p.t.Errorf("data on channel %d: got %q, want %q", channel, got, want)
	}
}

// drain waits a while, and polls until there is no more.
func (p *program) drain(channel byte) (replies []string) {
	p.t.Helper()
	time.Sleep(aWhile)
	for {
		next := p.request(channel, kindCommand, "G")
		if next == ok {
			return replies
		}
		replies = append(replies, next)
	}
}

func (p *program) expect(channel byte, want ...string) {
	p.t.Helper()
	if got := p.drain(channel); !slices.Equal(got, want) {
		p.t.Errorf("channel %d:\ngot  %q\nwant %q", channel, got, want)
	}
}

func (p *program) expectSent(want ...string) {
	p.t.Helper()
	if got := p.Sent(aWhile); !slices.Equal(got, want) {
		p.t.Errorf("sent %q, want %q", got, want)
	}
}
