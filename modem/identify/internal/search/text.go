package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/baudot"
)

const (
	// The rate is corrected until it changes by less than settledStretch. If
	// it strays by more than mostCorrection, the framing is leading it astray.
	mostRateRounds, settledStretch, mostCorrection = 3, 0.012, 0.06
	// usualBaudSpread is the error of the measurement; a usual rate within it is believed.
	usualBaudSpread = 0.025

	// Random bits make a clean character about every other time, so each is
	// worth about one bit of evidence.
	usualCleanChars, leastCleanChars = 15, 7
	// So many codes must differ, as any regular warble frames as one or two.
	usualCodes, leastCodes = 5, 4
	// Fast keying gives chance more tries, and can afford more: so many for each baud,
	// up to 25.
	cleanCharsPerBaud = 0.07
	// A whole message without a flaw, such as a file from a program, needs only so many.
	flawlessChars = 5
	// oddRateFactor more are asked for at a rate that nobody is known to use.
	oddRateFactor = 1.5
)

var usualBauds = []float64{45.45, 50, 56.88, 75, 100, 110, 150, 200, 300}

// asText returns the settings of FSK that is framed in start-stop characters,
// and for how long those last.
func (c clip) asText(low, high *tone, roughBaud float64) (s modem.Settings, seconds float64, ok bool) {
	// The edges within whole characters give the rate better than single runs
	// did, even in the wrong format. Only at the right rate does the right one win.
	var text framing
	start := c.mark()
	baud, isSettled := roughBaud, false
	for round := 0; round < mostRateRounds && !isSettled; round++ {
		c.release(start)
		text = c.bestFraming(c.demodulate(low, high, baud), low.hz, high.hz)
		stretch := text.stretch()
		baud, isSettled = baud/stretch, math.Abs(stretch-1) <= settledStretch
		if math.Abs(baud/roughBaud-1) > mostCorrection {
			return s, 0, false
		}
	}
	baud = cmp.Or(c.given.Baud, usualBaud(baud))
	isClear := isSettled && (c.final || text.lead >= leastLead)
	if !isClear || !c.accepts(&text, baud, mayBePacket(low.hz, high.hz, baud)) {
		return s, 0, false
	}

	s = c.given
	s.Mode, s.Baud, s.Bits, s.Parity = modeOf(text.format.Bits), baud, text.format.Bits, text.format.Parity
	mark, space := high, low
	if text.markIsLow {
		mark, space = low, high
	}
	s.MarkHz, s.SpaceHz = cmp.Or(s.MarkHz, math.Round(mark.hz)), cmp.Or(s.SpaceHz, math.Round(space.hz))
	s.StopBits = cmp.Or(s.StopBits, text.stopBits())
	return s, float64(text.solidBits()) / baud, true
}

func modeOf(bits int) modem.Mode {
	if bits == baudot.Bits {
		return modem.RTTY
	}
	return modem.ASCII
}

// accepts reports whether a framing is text, and not chance.
func (c clip) accepts(text *framing, baud float64, mayBePacket bool) bool {
	// Nobody sends Baudot as fast as packet, whose bits often frame as such.
	if mayBePacket && text.format.Bits == baudot.Bits && c.given.Bits == 0 {
		return false
	}
	chars := max(float64(c.enough(usualCleanChars, leastCleanChars)), cleanCharsPerBaud*min(baud, fastestSlowBaud))
	switch {
	case baud != c.given.Baud && !slices.Contains(usualBauds, baud):
		chars *= oddRateFactor
	case c.final && text.format.Bits >= 7 && text.isFlawless():
		chars = flawlessChars
	}
	evidence := text.count(mayBePacket)
	return evidence.isEnough(int(chars), c.enough(usualCodes, leastCodes))
}

func usualBaud(measured float64) float64 {
	for _, usual := range usualBauds {
		if math.Abs(measured/usual-1) < usualBaudSpread {
			return usual
		}
	}
	return math.Round(10*measured) / 10
}
