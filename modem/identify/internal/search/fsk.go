package search

import (
	"math"

	"markspace/modem"
)

const (
	// The rate is sought in classes, each heard through one filter. A class is
	// less than an octave wide, so no rate in it is the double of another.
	slowestBaud, classRatio, classCount = 40, 1.7, 4
	// leastShiftPerBaud is that of minimum-shift keying, 0.5, less a margin.
	leastShiftPerBaud = 0.45
	// classOverlap lets a rate on a border be found from either side.
	classOverlap = 1.06

	// The tones are measured until they move by less than a share of the rate.
	tuningRounds, settledPerBaud = 3, 0.1

	// A signal may be HF packet if its rate is this near 300 Bd and its shift in this
	// range. Bell 103, which it follows, has 200 Hz.
	packetBaud, packetBaudSpread          = 300, 0.12
	leastPacketShiftHz, mostPacketShiftHz = 120, 300
	packetShiftHz                         = 200
)

// findFSK looks for keying between two tones, which need only be roughly right.
func (c clip) findFSK(pair tonePair) (Signal, bool) {
	start := c.mark()
	defer c.release(start)
	filter := c.wide
	if c.isGivenFast() {
		filter = c.fast
	}
	// A rough rate lets the tones be measured, and better tones the rate.
	low, high, best := c.tone(pair.lowHz, filter), c.tone(pair.highHz, filter), pair.baudEstimate
	for range tuningRounds {
		line := c.demodulate(low, high, best.baud)
		highRuns, lowRuns := c.runsOf(line.levels, line.step, 0, edgeMargin)
		lowHz, highHz := keyedHz(low, lowRuns, best.baud), keyedHz(high, highRuns, best.baud)
		isSettled := math.Abs(lowHz-low.hz)+math.Abs(highHz-high.hz) < settledPerBaud*best.baud
		c.release(start)
		if low, high = c.tone(lowHz, filter), c.tone(highHz, filter); isSettled {
			break
		}
		if best, _ = c.roughBauds(c.roughKeyings(low), c.roughKeyings(high)); best.fit < leastBaudFit {
			return Signal{}, false
		}
	}
	line := c.demodulate(low, high, best.baud)
	best = c.estimateBaud(line, c.around(best.baud))
	if best.fit < leastBaudFit || high.hz-low.hz < leastShiftHz {
		return Signal{}, false
	}
	var sitorNats float64
	if best.baud < sitorBaud*classOverlap { // its phasing signals pass for half the rate
		var signal Signal
		if signal, sitorNats = c.asSITOR(low, high); sitorNats > sureSITOR && high.hz-low.hz > leastSITORShiftHz {
			return signal, true
		}
	}
	if s, seconds, ok := c.asText(low, high, best.baud); ok && !mayBeSITOR(sitorNats, seconds) {
		return Signal{Settings: s, Power: line.power}, true
	}

	s := modem.Settings{Mode: unnamed, MarkHz: low.hz, SpaceHz: high.hz}
	if mayBePacket(low.hz, high.hz, best.baud) {
		s = c.packetAround((low.hz + high.hz) / 2)
	}
	return Signal{Settings: s, Power: line.power}, best.fit >= sureBaudFit
}

func (c clip) packetAround(centreHz float64) modem.Settings {
	s := c.given
	s.Mode, s.MarkHz = modem.AFSK300, math.Round(centreHz-packetShiftHz/2)
	s.SpaceHz = s.MarkHz + packetShiftHz
	return s
}

func mayBePacket(lowHz, highHz, baud float64) bool {
	shiftHz := highHz - lowHz
	return math.Abs(baud/packetBaud-1) < packetBaudSpread && shiftHz > leastPacketShiftHz && shiftHz < mostPacketShiftHz
}

// around is the class in which a rate is measured again.
func (c clip) around(baud float64) baudClass {
	if c.given.Baud != 0 {
		return baudClass{c.given.Baud / classOverlap, c.given.Baud * classOverlap}
	}
	return baudClass{baud / math.Sqrt(classRatio), baud * math.Sqrt(classRatio)}
}

func (c clip) baudClasses() []baudClass {
	if c.given.Baud != 0 {
		return []baudClass{c.around(c.given.Baud)}
	}
	return allBaudClasses
}

var allBaudClasses = func() (classes []baudClass) {
	for slowest := float64(slowestBaud); len(classes) < classCount; slowest *= classRatio {
		classes = append(classes, baudClass{slowest / classOverlap, slowest * classRatio * classOverlap})
	}
	return classes
}()

// roughBauds are the best rhythm in any class of rates, and that in the slowest.
func (c clip) roughBauds(low, high roughKeyings) (best, slowest baudEstimate) {
	defer c.release(c.mark())
	for i, class := range c.baudClasses() {
		if high[i].hz-low[i].hz < leastShiftPerBaud*class.slowest {
			break
		}
		found := c.estimateBaud(c.compare(low[i], high[i]), class)
		if i == 0 {
			slowest = found
		}
		if found.fit > best.fit {
			best = found
		}
	}
	return best, slowest
}

// keyedHz measures a tone inside its runs, clear of the edges.
func keyedHz(t *tone, on []run, baud float64) float64 {
	const edgeBits, pieceBits = 0.25, 0.5
	for i := range on {
		on[i].from += edgeBits / baud
		on[i].to -= edgeBits / baud
	}
	return t.measureHz(on, pieceBits/baud)
}
