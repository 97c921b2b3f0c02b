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
	lag          time.Duration // from the end of a frame until it is heard
	lateCopies   float64       // the chance that alice hears a frame again, behind the next

	nodes   []*node
	talker  *node
	freeAt  time.Time
	history []ax25.Frame
	lagging []arrival
	copied  []byte
}

type arrival struct {
	data []byte
	at   time.Time
	to   *node
}

// An engine is a Mux or a foreignStation.
type engine interface {
	Receive(modem.Frame)
	Tick(time.Time, Channel)
}

type node struct {
	*Mux
	engine   engine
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
	n.engine = n.Mux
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
		for len(a.lagging) > 0 && !a.now.Before(a.lagging[0].at) {
			a.hear(a.lagging[0].to, a.lagging[0].data)
			a.lagging = a.lagging[1:]
		}
		for _, n := range a.nodes {
			n.engine.Tick(a.now, Channel{Carrier: a.jammed || a.talker != nil && a.talker != n, Keyed: a.talker == n, Baud: a.baud})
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
				a.lagging = append(a.lagging, arrival{data, a.now.Add(a.lag), n})
			}
		}
	}
}

// hear makes late copies only of numbered frames: a late SABM is a new call.
func (a *air) hear(n *node, data []byte) {
	n.engine.Receive(modem.Frame{Data: data})
	frame, _ := ax25.Parse(data)
	if a.lateCopies == 0 || n.call != alice || frame.To != alice || frame.NextHop() < len(frame.Via) {
		return
	}
	numbered := frame.Kind == ax25.I || frame.Kind.IsSupervisory()
	if a.copied != nil && numbered {
		n.engine.Receive(modem.Frame{Data: a.copied})
	}
	if a.copied = nil; numbered && a.random.Float64() < a.lateCopies {
		a.copied = data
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

// asVersion1 clears both C bits of a frame.
func asVersion1(data []byte) []byte {
	data[6], data[13] = data[6]&0x7F, data[13]&0x7F
	return data
}
