package link

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"markspace/internal/ax25"
	"markspace/modem"
)

const (
	maxLinks = 64

	// maxReplies bounds the answers that wait for a clear channel.
	maxReplies = 2 * maxLinks

	// maxBusy is far longer than any transmission: seven full frames at 300 Bd
	// take a minute. A carrier that outlasts it is interference. Nothing can be
	// sent through that, so links fail rather than wait for ever.
	maxBusy = 5 * time.Minute

	usualBaud = 1200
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

	transmit  func(frame []byte, done func())
	links     []*Link
	listeners []Listener
	replies   []ax25.Frame // answers that need no link's state to be right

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
	return &Mux{Params: DefaultParams, transmit: transmit, baud: usualBaud}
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

// Connect starts to call a station.
func (m *Mux) Connect(local, remote ax25.Address, via []ax25.Address) (*Link, error) {
	switch {
	case m.find(local, remote) != nil:
		return nil, ErrInUse
	case m.Count() >= maxLinks:
		return nil, fmt.Errorf("the limit of %d links is reached", maxLinks)
	}
	link := &Link{Local: local, Remote: remote, Via: via, mux: m, oweCommand: true}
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

// Receive takes any frame heard on the channel. A repaired one is ignored: it
// might be wrong, and on a link it will be sent again anyway.
func (m *Mux) Receive(heard modem.Frame) {
	frame, err := ax25.Parse(heard.Data)
	if err != nil || heard.Repaired || frame.NextHop() < len(frame.Via) || frame.Kind == ax25.UI {
		return
	}
	if link := m.find(frame.To, frame.From); link != nil {
		if frame.Kind == ax25.SABME && link.state != Connecting {
			link.end(ErrReset)
		}
		link.receive(frame)
		if startsAfresh := frame.Kind == ax25.SABME || frame.Kind == ax25.SABM && link.state == Disconnected; !startsAfresh {
			return
		}
	}
	m.receiveUnlinked(frame)
}

// receiveUnlinked answers a command that belongs to no link, if it is for us.
func (m *Mux) receiveUnlinked(frame ax25.Frame) {
	ours := slices.ContainsFunc(m.listeners, func(listener Listener) bool { return listener.Answers(frame.To) })
	if !ours || frame.Response || frame.From == frame.To {
		return
	}
	link := &Link{Local: frame.To, Remote: frame.From, Incoming: true, mux: m}
	for _, hop := range slices.Backward(frame.Via) {
		link.Via = append(link.Via, hop.Address)
	}
	switch {
	case frame.Kind == ax25.SABME:
		// Version 2.2 takes FRMR as the sign of an older station, and calls again with SABM.
		const unknownControl = 0x01
		reject := link.frame(ax25.FRMR, response, frame.Poll)
		reject.Info = []byte{frame.Control(), 0, unknownControl}
		m.reply(reject)
	case frame.Kind == ax25.SABM && m.offer(link):
		link.answer(frame, ax25.UA)
	case frame.Kind == ax25.DM, frame.Kind == ax25.UA: // version 1 does not mark them as responses
	case frame.Poll, frame.Kind == ax25.SABM, frame.Kind == ax25.DISC:
		link.answer(frame, ax25.DM)
	}
}

func (m *Mux) offer(link *Link) bool {
	if m.Count() >= maxLinks {
		return false
	}
	link.open()
	for _, listener := range m.listeners {
		if listener.Answers(link.Local) && listener.Accept(link) {
			m.links = append(m.links, link)
			return true
		}
	}
	return false
}

// reply queues an answer, unless the same one is already waiting.
func (m *Mux) reply(frame ax25.Frame) {
	waiting := slices.ContainsFunc(m.replies, func(other ax25.Frame) bool {
		return other.From == frame.From && other.To == frame.To && other.Kind == frame.Kind
	})
	if !waiting && len(m.replies) < maxReplies {
		m.replies = append(m.replies, frame)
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
