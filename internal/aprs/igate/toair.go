package igate

import (
	"fmt"
	"slices"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/internal/base/recent"
)

// maxInfoBytes is the longest text that every TNC takes.
const maxInfoBytes = 256

// FromNet takes a packet from the server. It is not for a Machine.
func (g *Gate) FromNet(packet aprs.Packet) {
	g.radios[0].Exchange.TakeTurn(func(now time.Time) { g.fromNet(now, packet) })
}

// fromNet sends a message to a station that can get it in no other way. The
// sender's next position follows, to show who is writing.
func (g *Gate) fromNet(now time.Time, packet aprs.Packet) {
	if passes(packet, "TCPIP", "TCPXX") {
		g.onNet.Add(now, packet.Source)
	}
	packet.Info = firstLine(packet.Info)
	unverified := passes(packet, "TCPXX", "qAX")
	if unverified || passes(packet, "NOGATE", "RFONLY") || packet.Source == g.call.String() || g.onAir.Has(now, packet.Source) {
		return
	}
	report := aprs.Decode(packet)
	isMessage := slices.Contains([]aprs.Kind{aprs.KindMessage, aprs.KindAck, aprs.KindReject}, report.Kind)
	isPosition := report.Position != nil && report.Name == ""
	for _, radio := range g.radios {
		switch {
		case !radio.Sends || report.RelayedBy != "":
		case isMessage && radio.nearby.Has(now, report.Addressee) && !g.onNet.Has(now, report.Addressee):
			if g.toAir(now, radio, packet) {
				radio.unplaced.Add(now, packet.Source)
			}
		case isPosition && radio.unplaced.Has(now, packet.Source):
			if g.toAir(now, radio, packet) {
				radio.unplaced.Remove(packet.Source)
			}
		}
	}
}

// toAir sends a packet as a third party's, with a path that keeps other gates
// from passing it back. It reports whether it is on its way.
func (g *Gate) toAir(now time.Time, radio *Radio, packet aprs.Packet) bool {
	packet.Path = []string{"TCPIP", g.call.String() + "*"}
	info := append([]byte("}"), packet.Bytes()...)
	if len(info) > maxInfoBytes || radio.limiter.sent.Has(now, string(info)) {
		return false
	}
	err := radio.limiter.check(now)
	if err == nil {
		frame := ax25.NewUI(g.call, ax25.Address{Call: aprs.Destination}, radio.Path, info)
		err = radio.OfferFrameUntil(now.Add(maxDelay), frame.Bytes(), func(sent bool) {
			if sent {
				radio.ToAir.Add(1)
			}
		})
	}
	if radio.WarnUnsent("a message from the net", err); err == nil {
		radio.limiter.add(now, string(info))
	}
	return err == nil
}

// hopsTaken counts the digipeaters that a frame has been through. A spent WIDEn
// behind a call sign is not one more.
func hopsTaken(frame ax25.Frame) (hops int) {
	for i, hop := range frame.Via[:frame.NextHop()] {
		if i == 0 || aprs.Wideness(hop.Address) == 0 || aprs.Wideness(frame.Via[i-1].Address) > 0 {
			hops++
		}
	}
	return hops
}

// hopsOffered counts the digipeaters that a path asks for.
func hopsOffered(path []ax25.Address) (hops int) {
	for _, hop := range path {
		if aprs.Wideness(hop) > 0 {
			hops += int(hop.SSID)
		} else {
			hops++
		}
	}
	return hops
}

// A limiter keeps the net from filling the channel. Its figures are Dire Wolf's,
// which operators are used to.
type limiter struct {
	sent  *recent.Set[string]
	times []time.Time // of the last packets, newest first
}

const mostInAMinute, mostInFive = 6, 20

var errTooMany = fmt.Errorf("the limit of %d in a minute or %d in five is reached", mostInAMinute, mostInFive)

func newLimiter() limiter { return limiter{sent: recent.NewSet[string](time.Minute, mostInFive)} }

func (l *limiter) check(now time.Time) error {
	within := func(count int, span time.Duration) bool {
		return len(l.times) >= count && now.Sub(l.times[count-1]) < span
	}
	if within(mostInAMinute, time.Minute) || within(mostInFive, 5*time.Minute) {
		return errTooMany
	}
	return nil
}

func (l *limiter) add(now time.Time, packet string) {
	l.sent.Add(now, packet)
	l.times = slices.Insert(l.times[:min(len(l.times), mostInFive-1)], 0, now)
}
