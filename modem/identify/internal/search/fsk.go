package search

import (
	"math"

	"markspace/modem"
)

const (
	// The rate is sought in classes, each heard through one filter. A class is
	// less than an octave wide, so no rate in it is the double of another.
	slowestBaud, classRatio, classCount = 40, 1.7, 4
	// leastShiftPerBaud is that of minimum-shift keying, less a margin.
	leastShiftPerBaud = 0.45
	// classOverlap lets a rate on a border be found from either side.
	classOverlap = 1.06

	// The tones are measured until they move by less than a share of the rate.
	tuningRounds, settledPerBaud = 3, 0.1

	// A signal may be HF packet if its rate is this near 300 Bd and its shift in this range.
	packetBaud, packetBaudSpread          = 300, 0.12
	leastPacketShiftHz, mostPacketShiftHz = 120, 300
	packetShiftHz                         = 200
)

// findFSK looks for keying between two tones, which need only be roughly right.
func (c clip) findFSK(rough *roughKeyings, pair tonePair) (Signal, bool) {
	// A rough rate lets the tones be measured, and better tones the rate.
	lowHz, highHz, best := pair.lowHz, pair.highHz, pair.rhythm
	for range tuningRounds {
		low, high := rough.tone(lowHz), rough.tone(highHz)
		line := c.demodulate(low, high, best.baud)
		highRuns, lowRuns := runsOf(line.levels, line.step, 0, edgeMargin)
		lowHz, highHz = keyedHz(low, lowRuns, best.baud), keyedHz(high, highRuns, best.baud)
		if math.Abs(lowHz-low.hz)+math.Abs(highHz-high.hz) < settledPerBaud*best.baud {
			break
		}
		if best = c.roughRhythm(rough, lowHz, highHz); best.fit < leastRhythmFit {
			return Signal{}, false
		}
	}
	low, high := rough.tone(lowHz), rough.tone(highHz)
	line := c.demodulate(low, high, best.baud)
	best = line.rhythm(c.around(best.baud))
	if best.fit < leastRhythmFit || high.hz-low.hz < leastShiftHz {
		return Signal{}, false
	}
	if s, ok := c.asText(low, high, best.baud); ok {
		return Signal{s, line.power}, true
	}

	s := c.given
	if mayBePacket(low.hz, high.hz, best.baud) {
		s.Mode, s.MarkHz = modem.AFSK300, math.Round((low.hz+high.hz-packetShiftHz)/2)
		s.SpaceHz = s.MarkHz + packetShiftHz
	} else {
		s.Mode, s.MarkHz, s.SpaceHz = unnamed, low.hz, high.hz
	}
	return Signal{s, line.power}, best.fit >= sureRhythmFit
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

func (c clip) baudClasses() (classes []baudClass) {
	if c.given.Baud != 0 {
		return []baudClass{c.around(c.given.Baud)}
	}
	for slowest := float64(slowestBaud); len(classes) < classCount; slowest *= classRatio {
		classes = append(classes, baudClass{slowest / classOverlap, slowest * classRatio * classOverlap})
	}
	return classes
}

// roughRhythm is the best rhythm in any class of rates.
func (c clip) roughRhythm(rough *roughKeyings, lowHz, highHz float64) (best rhythm) {
	for _, class := range c.baudClasses() {
		if highHz-lowHz < leastShiftPerBaud*class.slowest {
			break
		}
		baud := math.Sqrt(class.slowest * class.fastest)
		if found := compare(rough.keying(lowHz, baud), rough.keying(highHz, baud)).rhythm(class); found.fit > best.fit {
			best = found
		}
	}
	return best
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
