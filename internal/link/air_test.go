package link

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/modem"
)

const (
	step    = 100 * time.Millisecond
	keyUp   = 300 * time.Millisecond
	forever = 24 * time.Hour
)

var (
	alice = ax25.Address{Call: "N0CALL", SSID: 1}
	bob   = ax25.Address{Call: "N1CALL"}
	relay = ax25.Address{Call: "RELAY"}
)

// air is a half-duplex channel in simulated time, on which one station sends at
// a time and a digipeater repeats what is meant for it.
type air struct {
	now          time.Time
	baud         float64
	loss, repeat float64
	random       *rand.Rand
	drop         func(ax25.Frame) bool
	jammed       bool

	nodes   []*node
	talker  *node
	freeAt  time.Time
	history []ax25.Frame
}

type node struct {
	*Mux
	call     ax25.Address
	refuses  bool
	accepted []*Link
	queue    []transmission
}

type transmission struct {
	data []byte
	done func()
}

func (n *node) Answers(call ax25.Address) bool { return call == n.call && call != relay }

func (n *node) Accept(link *Link) bool {
	if !n.refuses {
		n.accepted = append(n.accepted, link)
	}
	return !n.refuses
}

func newAir(seed uint64) (channel *air, a, b *node) {
	channel = &air{now: time.Unix(1, 0), baud: 1200, random: rand.New(rand.NewPCG(seed, 0))}
	return channel, channel.add(alice), channel.add(bob)
}

func (a *air) add(call ax25.Address) *node {
	n := &node{call: call}
	n.Mux = NewMux(func(data []byte, done func()) { n.queue = append(n.queue, transmission{data, done}) })
	n.Listen(n)
	a.nodes = append(a.nodes, n)
	return n
}

// run advances time until done reports true.
func (a *air) run(limit time.Duration, done func() bool) {
	start := a.now
	for a.now.Sub(start) < limit && (done == nil || !done()) {
		a.now = a.now.Add(step)
		a.carry()
		for _, n := range a.nodes {
			n.Tick(a.now, Channel{Carrier: a.jammed || a.talker != nil && a.talker != n, Keyed: a.talker == n, Baud: a.baud})
		}
	}
}

func (a *air) carry() {
	if a.talker != nil && !a.now.Before(a.freeAt) {
		sent := a.talker.queue[0]
		a.talker.queue = a.talker.queue[1:]
		sent.done()
		a.deliver(sent.data)
		if len(a.talker.queue) == 0 {
			a.talker = nil
		} else {
			a.freeAt = a.now.Add(a.airtime(a.talker))
		}
	} else if n := a.nodes[a.random.IntN(len(a.nodes))]; a.talker == nil && len(n.queue) > 0 {
		a.talker, a.freeAt = n, a.now.Add(keyUp+a.airtime(n))
	}
}

func (a *air) airtime(n *node) time.Duration {
	return time.Duration(float64(8*len(n.queue[0].data)) / a.baud * float64(time.Second))
}

func (a *air) deliver(data []byte) {
	frame, _ := ax25.Parse(data)
	a.history = append(a.history, frame)
	if a.random.Float64() < a.loss || a.drop != nil && a.drop(frame) {
		return
	}
	for again := true; again; again = a.random.Float64() < a.repeat {
		for _, n := range a.nodes {
			if hop := frame.NextHop(); hop < len(frame.Via) && frame.Via[hop].Address == n.call {
				n.queue = append(n.queue, transmission{ax25.Repeat(data, hop), func() {}})
			} else if n != a.talker {
				n.Receive(modem.Frame{Data: data})
			}
		}
	}
}

// count tells how many frames of a kind have been sent.
func (a *air) count(kind ax25.Kind) int {
	return len(slices.DeleteFunc(slices.Clone(a.history), func(frame ax25.Frame) bool { return frame.Kind != kind }))
}

// connect returns both ends of a new link.
func (a *air) connect(t *testing.T, from, to *node, via ...ax25.Address) (near, far *Link) {
	t.Helper()
	near, err := from.Connect(from.call, to.call, via)
	if err != nil {
		t.Fatal(err)
	}
	a.run(forever, func() bool { return near.State() != Connecting })
	if near.State() != Connected {
		t.Fatalf("no link: %v", near.Err())
	}
	return near, to.accepted[len(to.accepted)-1]
}

func readAll(link *Link) (data []byte) {
	for packet, found := link.Read(); found; packet, found = link.Read() {
		data = append(data, packet.Data...)
	}
	return data
}

func ended(link *Link) func() bool { return func() bool { return link.State() == Disconnected } }

func drained(link *Link) func() bool { return func() bool { return link.Outstanding() == 0 } }
