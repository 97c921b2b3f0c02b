package link

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"markspace/internal/ax25"
	"markspace/modem"
)

const (
	maxLinks = 64

	// maxBusy is far longer than a usual transmission: seven full frames at 300 Bd
	// take a minute. A carrier that outlasts it, and brings our links nothing, is
	// interference. Nothing can be sent through that, so links fail rather than
	// wait for ever.
	maxBusy = 5 * time.Minute

	usualBaud = 1200
)

// Why we make no link.
var (
	errTooMany  = fmt.Errorf("the limit of %d links is reached", maxLinks)
	errNotTaken = errors.New("no client takes the call")
)

// ErrInUse says that two stations can have only one link between them.
var ErrInUse = errors.New("there is already a link between these call signs")

// A Listener takes calls.
type Listener interface {
	// Answers reports whether the call sign is the listener's own.
	Answers(call ax25.Address) bool

	// Accept takes over a link that is already connected, or reports false.
	Accept(*Link) bool
}

// Channel is the state of the radio channel.
type Channel struct {
	Carrier bool // another station is sending
	Keyed   bool // we are
	Baud    float64
}

// A Mux runs all the links on one channel.
type Mux struct {
	Params Params

	// OnChange is told of a link that has come up, changed its path or ended,
	// and of a call that we refused. It must only look at the link.
	OnChange func(*Link)

	transmit  func(frame []byte, done func())
	links     []*Link
	listeners []Listener
	replies   []ax25.Frame // answers that need no link's state to be right
	peers     []*peer      // the one last used comes first

	baud      float64
	clock     time.Duration // how long the channel has been clear, in all
	lastTick  time.Time
	lastClear time.Time

	// onAirUntil is the earliest that our frames can all have gone out. A pipe
	// reports them sent before whatever plays it has done so.
	onAirUntil time.Time
}

// NewMux makes a Mux that sends through transmit. That must call done, at once
// or later but never during another call to the Mux, when the frame has left
// the transmitter or has been dropped.
func NewMux(transmit func(frame []byte, done func())) *Mux {
	return &Mux{Params: DefaultParams, OnChange: func(*Link) {}, transmit: transmit, baud: usualBaud}
}

// Listen offers incoming calls to a listener, before any that came earlier.
func (m *Mux) Listen(listener Listener) { m.listeners = slices.Insert(m.listeners, 0, listener) }

// Unlisten undoes Listen.
func (m *Mux) Unlisten(listener Listener) {
	m.listeners = slices.DeleteFunc(m.listeners, func(other Listener) bool { return other == listener })
}

// All returns the links that have not ended, oldest first.
func (m *Mux) All() []*Link {
	m.links = slices.DeleteFunc(m.links, func(l *Link) bool { return l.state == Disconnected })
	return slices.Clone(m.links)
}

// Count returns the number of links that have not ended.
func (m *Mux) Count() int { return len(m.All()) }

// AbortAll ends every link, for a station that is stopping.
func (m *Mux) AbortAll() {
	for _, link := range m.links {
		link.Abort()
	}
}

// EndAll ends every link without a word, for a radio that can send no more.
func (m *Mux) EndAll(cause error) {
	for _, link := range m.All() {
		link.end(cause)
	}
}

// Connect starts to call a station.
func (m *Mux) Connect(local, remote ax25.Address, via []ax25.Address) (*Link, error) {
	switch {
	case m.find(local, remote) != nil:
		return nil, ErrInUse
	case m.Count() >= maxLinks:
		return nil, errTooMany
	}
	link := &Link{Local: local, Remote: remote, Via: via, Extended: m.callsExtended(remote), mux: m, oweCommand: true}
	m.links = append(m.links, link)
	return link, nil
}

func (m *Mux) find(local, remote ax25.Address) *Link {
	for _, link := range m.links {
		if link.Local == local && link.Remote == remote && link.state != Disconnected {
			return link
		}
	}
	return nil
}

// Parse is ax25.Parse, but need not infer the modulus of a frame on our own links.
func (m *Mux) Parse(data []byte) (ax25.Frame, error) {
	frame, err := ax25.Parse(data)
	if link := cmp.Or(m.find(frame.To, frame.From), m.find(frame.From, frame.To)); link != nil {
		return ax25.ParseModulo(data, link.modulus())
	}
	return frame, err
}

// Receive takes any frame heard on the channel. A repaired one is ignored: it
// might be wrong, and on a link it will be sent again anyway.
func (m *Mux) Receive(heard modem.Frame) {
	frame, err := m.Parse(heard.Data)
	if err != nil || heard.Repaired {
		return
	}
	if m.noteVersion(frame); frame.NextHop() < len(frame.Via) {
		return
	}
	answers := func(listener Listener) bool { return listener.Answers(frame.To) }
	if link := m.find(frame.To, frame.From); link != nil {
		m.lastClear = m.lastTick
		link.receive(frame)
	} else if frame.From != frame.To && slices.ContainsFunc(m.listeners, answers) {
		m.receiveUnlinked(frame)
	}
}

// Tick runs the timers and sends what is due. Call it several times a second,
// and after anything else has been done to the Mux or its links.
func (m *Mux) Tick(now time.Time, channel Channel) {
	if channel.Baud > 0 {
		m.baud = channel.Baud
	}
	if m.lastTick.IsZero() {
		m.lastTick, m.lastClear = now, now
	}
	if !channel.Carrier {
		m.lastClear = now
	}
	if !channel.Carrier && !channel.Keyed && now.After(m.onAirUntil) {
		m.clock += now.Sub(m.lastTick)
	}
	m.lastTick = now
	if channel.Carrier {
		m.giveUpIfJammed(now.Sub(m.lastClear))
		return
	}

	for _, link := range m.links {
		link.runTimers()
	}
	for _, frame := range m.replies {
		m.send(frame.Bytes(), func() {})
	}
	m.replies = nil
	for _, link := range m.links {
		link.transmit()
	}
}

func (m *Mux) giveUpIfJammed(busy time.Duration) {
	for _, link := range m.links {
		if busy > maxBusy && link.state != Disconnected {
			link.fail(ErrJammed)
		}
	}
}

func (m *Mux) send(frame []byte, done func()) {
	if m.onAirUntil.Before(m.lastTick) {
		m.onAirUntil = m.lastTick
	}
	m.onAirUntil = m.onAirUntil.Add(m.airtime(len(frame)))
	m.transmit(frame, done)
}

func (m *Mux) airtime(bytes int) time.Duration {
	return time.Duration(float64(bytes) * airBitsPerByte / m.baud * float64(time.Second))
}
