// Package igate joins radios to APRS-IS, the network of APRS servers, by the
// rules of Pete Loveall's "IGate Details" and "Connecting to APRS-IS".
//
// A Gate decides what passes, and runs on the Exchange. A Client holds the
// connection, on goroutines of its own, so that no server can hold up a radio.
package igate

import (
	"bytes"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/recent"
	"markspace/internal/station"
)

const (
	// maxDelay is how long APRS-IS remembers a packet. One that comes later
	// passes for new, and moves its station back on every map.
	maxDelay = 30 * time.Second

	heardLately = time.Hour
	maxStations = 10_000
)

// A Radio is one that a Gate serves.
type Radio struct {
	*exchange.Radio
	Sends    bool           // it takes messages from the net to the air
	Path     []ax25.Address // for those
	Repaired bool           // frames with guessed bits go to the net too

	ToNet, ToAir atomic.Int64 // packets so far

	nearby   *recent.Set[string] // stations that Path can reach
	unplaced *recent.Set[string] // senders of messages, whose next position is to follow
	limiter  limiter
}

// A Gate passes packets between some radios and one connection.
type Gate struct {
	call   ax25.Address
	radios []*Radio
	toNet  func(line []byte, sent func())

	onAir, onNet *recent.Set[string] // stations
}

// New adds a Gate to the radios' Exchange, which must not be running yet. It
// hands lines for the server to toNet, which must not block.
func New(call ax25.Address, toNet func(line []byte, sent func()), radios ...*Radio) *Gate {
	stations := func() *recent.Set[string] { return recent.NewSet[string](heardLately, maxStations) }
	g := &Gate{call: call, radios: radios, toNet: toNet, onAir: stations(), onNet: stations()}
	for _, radio := range radios {
		radio.nearby, radio.unplaced, radio.limiter = stations(), stations(), newLimiter()
	}
	radios[0].Exchange.Add(g)
	return g
}

// Tick has nothing to do.
func (*Gate) Tick(time.Time) {}

// Event passes a frame that was heard to the net, unless a rule forbids it.
// Duplicates go too: the server learns from them which gates hear a station.
func (g *Gate) Event(now time.Time, event station.Event) {
	at := slices.IndexFunc(g.radios, func(radio *Radio) bool { return radio.Number() == event.Radio })
	if at < 0 || event.Frame == nil || event.Sent || event.Frame.Repaired && !g.radios[at].Repaired {
		return
	}
	radio := g.radios[at]
	frame, err := ax25.Parse(event.Frame.Data)
	packet, isAPRS := aprs.PacketOf(frame)
	if err != nil || !isAPRS || packet.Check() != nil {
		return
	}

	g.onAir.Add(now, packet.Source)
	if hopsTaken(frame) <= hopsOffered(radio.Path) {
		radio.nearby.Add(now, packet.Source)
	}
	if inner, relayed := packet.Inner(); relayed && passes(inner, "TCPIP", "TCPXX") {
		g.onNet.Add(now, packet.Source) // it is an IGate
	}
	if line := g.lineOf(packet, radio); line != nil {
		g.toNet(line, func() { radio.ToNet.Add(1) })
	}
}

// lineOf returns what the server gets of a packet, or nil.
func (g *Gate) lineOf(packet aprs.Packet, radio *Radio) []byte {
	packet.Info = firstLine(packet.Info)
	for {
		if len(packet.Info) == 0 || packet.Info[0] == '?' || passes(packet, "TCPIP", "TCPXX", "NOGATE", "RFONLY") ||
			slices.ContainsFunc(packet.Path, isQConstruct) {
			return nil
		}
		if packet.Info[0] != '}' {
			break
		}
		var wellFormed bool
		if packet, wellFormed = packet.Inner(); !wellFormed {
			return nil
		}
	}
	construct := "qAO" // tells the server that no message can be delivered from here
	if radio.Sends && radio.CanSendFrames() == nil {
		construct = "qAR"
	}
	packet.Path = append(packet.Path, construct, g.call.String())
	return packet.Bytes()
}

// firstLine keeps every byte before a line end, so that no frame can start a second line.
func firstLine(info []byte) []byte {
	if end := bytes.IndexAny(info, "\r\n"); end >= 0 {
		return info[:end]
	}
	return info
}

// passes reports whether any of the names is in a packet's path, with any SSID.
func passes(packet aprs.Packet, names ...string) bool {
	return slices.ContainsFunc(packet.Path, func(hop string) bool {
		name, _, _ := strings.Cut(strings.TrimSuffix(hop, "*"), "-")
		return slices.ContainsFunc(names, func(listed string) bool { return strings.EqualFold(listed, name) })
	})
}

// isQConstruct tells the mark that a packet gets where it enters APRS-IS.
func isQConstruct(hop string) bool { return strings.HasPrefix(hop, "qA") }
