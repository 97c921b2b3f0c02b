package demo

import (
	"fmt"
	"math"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/packet"
)

var home = aprs.Position{Latitude: 49.06, Longitude: -72.03}

// A neighbour is a simulated APRS station. Some have a fault for the panel to find.
type neighbour struct {
	route  string
	say    func(round int) string
	snr    float64 // dB
	lead   time.Duration
	sender modem.Settings
}

const usualLead = 250 * time.Millisecond

var neighbours = []neighbour{
	{route: "N0CALL-9>APRS,WIDE1-1", snr: 20, lead: usualLead, say: func(round int) string {
		north, east := math.Sincos(float64(round) / 4) // it drives round and round
		return positionOf(0.08*north, 0.12*east, "/>", "Simulated car")
	}},
	{route: "N0CALL-13>APRS", snr: 21, lead: 700 * time.Millisecond, say: func(round int) string {
		return positionOf(0.17, -0.1, "/_", fmt.Sprintf("220/004g%03dt068h50b10120", 5+round%7))
	}},
	{route: "N0CALL-7>T9PU5P", snr: 20, lead: usualLead, sender: modem.Settings{Baud: 1212}, say: func(int) string {
		return "`d(f\x1c*O[/>Mic-E from a handheld"
	}},
	{route: "N0CALL-11>APRS,N0CALL-2*", snr: 19, lead: usualLead, say: func(round int) string {
		return positionOf(-0.2, 0.35+0.002*float64(round%100), "/O", fmt.Sprintf("/A=%06d Simulated balloon", 20_000+300*(round%100)))
	}},
	{route: "N0CALL-2>APRS", snr: 19, lead: usualLead, say: func(int) string { return positionOf(-0.13, 0.1, "/#", "Hilltop digipeater") }},
}

// positionOf is a report from so many degrees north and east of home.
func positionOf(north, east float64, symbol, comment string) string {
	return string(must(aprs.PositionReport(aprs.Position{Latitude: home.Latitude + north, Longitude: home.Longitude + east}, symbol, comment)))
}

func (n neighbour) burst(round int) []float32 {
	n.sender.Mode = modem.AFSK1200
	framer := must(packet.NewTransmitter(n.sender, sampleRate))
	frame := must(ax25.ParseMonitor(n.route + ":" + n.say(round)))
	return atStrength(framer.End(framer.Frame(framer.Begin(nil, n.lead), frame), 0), n.snr)
}

// An aprsChannel has the neighbours take turns, and keep clear of our transmitter.
type aprsChannel struct {
	ours   *transmitter
	turn   int
	waited int // slots since anyone has sent
}

func (c *aprsChannel) next() []float32 {
	const slotSeconds, slotsBetween = 0.1, 12
	if c.waited++; c.ours.keyed.Load() {
		c.waited = 0
	}
	if c.waited < slotsBetween {
		return channel.Silence(slotSeconds, sampleRate)
	}
	turn := c.turn
	c.turn, c.waited = turn+1, 0
	return neighbours[turn%len(neighbours)].burst(turn / len(neighbours))
}
