package search

import (
	"cmp"
	"math"

	"markspace/modem"
)

const (
	// fskPassHz passes the keying of the fastest rate.
	fskPassHz = 280
	// stepsPerBit is how finely the demodulator's output is sampled.
	stepsPerBit = 8
	// mostTiltRatio is how much weaker one tone may be. Beyond that it may be
	// no more than the other one's sideband.
	mostTiltRatio = 4
	// leastContrast is the least swing of the level, as a share of a tone's
	// amplitude. Two steady tones, as in a chord, give only a ripple.
	leastContrast = 0.2
	// edgeMargin is how far the level must swing to make an edge.
	edgeMargin = 0.35

	// The rate is sought in classes, each heard through one filter. A class is
	// less than an octave wide, so no rate in it is the double of another.
	slowestBaud, classRatio, classCount = 40, 1.7, 4
	// leastShiftPerBaud is that of minimum-shift keying, less a margin.
	leastShiftPerBaud = 0.45
	// classOverlap lets a rate on a border be found from either side.
	classOverlap = 1.06

	// A signal may be HF packet if its rate is this near 300 Bd and its shift in this range.
	packetBaud, packetBaudSpread          = 300, 0.12
	leastPacketShiftHz, mostPacketShiftHz = 120, 300
	packetShiftHz                         = 200

	// The rate is corrected until it changes by less than settledStretch.
	mostRateRounds, settledStretch = 4, 0.012
	// usualBaudSpread is the error of the measurement; a usual rate within it is believed.
	usualBaudSpread = 0.02
)

var usualBauds = []float64{45.45, 50, 56.88, 75, 100, 110, 150, 200, 300}

// An fskLine is the output of a matched-filter demodulator: about +1 on the
// higher tone and -1 on the lower.
type fskLine struct {
	levels []float32
	step   float64 // seconds
	power  float64
}

// findFSK looks for keying between two tones, which need only be roughly right.
func (c clip) findFSK(lowHz, highHz float64) (Signal, bool) {
	low, high := c.tone(lowHz, fskPassHz), c.tone(highHz, fskPassHz)
	var best rhythm
	for _, class := range c.baudClasses() {
		if highHz-lowHz < leastShiftPerBaud*class.slowest {
			break
		}
		line := c.demodulate(&low, &high, math.Sqrt(class.slowest*class.fastest))
		if found := line.rhythm(class); found.fit > best.fit {
			best = found
		}
	}
	if best.fit < leastRhythmFit {
		return Signal{}, false
	}

	// With the rate known the tones can be measured, and then the rate again.
	var line fskLine
	for range 2 {
		line = c.demodulate(&low, &high, best.baud)
		highRuns, lowRuns := runsOf(line.levels, line.step, 0, edgeMargin)
		low, high = c.retune(&low, lowRuns, best.baud), c.retune(&high, highRuns, best.baud)
	}
	line = c.demodulate(&low, &high, best.baud)
	best = line.rhythm(baudClass{best.baud / classOverlap, best.baud * classOverlap})
	if best.fit < leastRhythmFit || high.hz-low.hz < leastShiftHz {
		return Signal{}, false
	}
	return c.nameFSK(&low, &high, best.baud)
}

// nameFSK decides between start-stop text and packet.
func (c clip) nameFSK(low, high *tone, baud float64) (Signal, bool) {
	// The edges within whole characters give the rate better than single runs
	// did, even in the wrong format. Only at the right rate does the right one win.
	var line fskLine
	var text framing
	stretch := math.Inf(1)
	for round := 0; round < mostRateRounds && math.Abs(stretch-1) > settledStretch; round++ {
		line = c.demodulate(low, high, baud)
		text = c.bestFraming(line, low.hz, high.hz)
		stretch = text.stretch()
		baud /= stretch
	}

	s, lowHz, highHz := c.given, low.hz, high.hz
	shiftHz := highHz - lowHz
	mayBePacket := math.Abs(baud/packetBaud-1) < packetBaudSpread && shiftHz > leastPacketShiftHz && shiftHz < mostPacketShiftHz
	isText := math.Abs(stretch-1) <= settledStretch && (c.final || text.lead >= leastLead) &&
		text.convinces(c.enough(usualCleanChars, leastCleanChars), mayBePacket)
	if !isText {
		s.Mode, s.MarkHz = modem.AFSK300, math.Round((lowHz+highHz-packetShiftHz)/2)
		s.SpaceHz = s.MarkHz + packetShiftHz
		return Signal{s, line.power}, mayBePacket
	}

	s.Mode, s.Bits, s.Parity = modem.ASCII, text.format.Bits, text.format.Parity
	if s.Bits == baudotBits {
		s.Mode = modem.RTTY
	}
	if text.markIsLow {
		lowHz, highHz = highHz, lowHz
	}
	s.MarkHz, s.SpaceHz = cmp.Or(s.MarkHz, math.Round(highHz)), cmp.Or(s.SpaceHz, math.Round(lowHz))
	s.Baud = cmp.Or(s.Baud, usualBaud(baud))
	s.StopBits = cmp.Or(s.StopBits, text.stopBits())
	return Signal{s, line.power}, true
}

func (c clip) baudClasses() (classes []baudClass) {
	if baud := c.given.Baud; baud != 0 {
		return []baudClass{{baud / classOverlap, baud * classOverlap}}
	}
	for slowest := float64(slowestBaud); len(classes) < classCount; slowest *= classRatio {
		classes = append(classes, baudClass{slowest / classOverlap, slowest * classRatio * classOverlap})
	}
	return classes
}

// demodulate compares the tones over one bit, each against its own strength.
// Where they do not take turns, the line has no levels.
func (c clip) demodulate(low, high *tone, baud float64) fskLine {
	step := 1 / baud / stepsPerBit
	lows, levels := low.amplitudes(1/baud, step, c.seconds()), high.amplitudes(1/baud, step, c.seconds())
	lowOn, highOn := plateau(lows), plateau(levels)
	strongest := max(lowOn, highOn)
	if min(lowOn, highOn)*mostTiltRatio <= strongest {
		return fskLine{step: step}
	}
	sizes := lows
	for i := range levels {
		levels[i] = levels[i]/highOn - lows[i]/lowOn
		sizes[i] = max(levels[i], -levels[i])
	}
	_, swing := twoLevels(sizes)
	if swing < leastContrast {
		return fskLine{step: step}
	}
	for i := range levels {
		levels[i] /= swing
	}
	return fskLine{levels: levels, step: step, power: float64(strongest * strongest)}
}

// retune measures a tone inside its runs, clear of the edges.
func (c clip) retune(t *tone, on []run, baud float64) tone {
	const edgeBits, pieceBits = 0.25, 0.5
	for i := range on {
		on[i].from += edgeBits / baud
		on[i].to -= edgeBits / baud
	}
	return c.tone(t.measureHz(on, pieceBits/baud), fskPassHz)
}

// plateau is a tone's amplitude while it is on. The plain mean of the higher
// values would take in the slopes, and so depend on how long the runs are.
func plateau(amplitudes []float32) float32 {
	_, high := twoLevels(amplitudes)
	sum, count := high, float32(1)
	for _, amplitude := range amplitudes {
		if amplitude > high {
			sum, count = sum+amplitude, count+1
		}
	}
	return sum / count
}

func usualBaud(measured float64) float64 {
	for _, usual := range usualBauds {
		if math.Abs(measured/usual-1) < usualBaudSpread {
			return usual
		}
	}
	return math.Round(10*measured) / 10
}
