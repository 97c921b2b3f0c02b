package levels

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// The rates that are tried, the most usual first.
var (
	baudotRates = []float64{45.45, 50, 56.88, 75, 100}
	asciiRates  = []float64{110, 150, 300}
)

// rateSteps are tried around each rate. A framer bears an error of half a step
// with ease, so together they follow a sender that is 5 % off.
var rateSteps = []float64{1, 0.965, 1.035}

// Check reports the first setting that a line of levels cannot carry.
func Check(settings modem.Settings) error {
	if !slices.Contains([]modem.Mode{"", modem.Auto, modem.RTTY, modem.ASCII}, settings.Mode) {
		return fmt.Errorf("mode %s cannot be read from a line of marks and spaces; use auto, rtty or ascii", settings.Mode)
	}
	if settings.Mode != modem.ASCII {
		settings.Mode = modem.RTTY // for its limits on the rate
	}
	settings.MarkHz, settings.SpaceHz, settings.Design = 0, 0, "" // these concern audio
	return settings.Check(modem.MaxSampleRate)
}

// lanesFor makes a framer for every format that settings allow.
func lanesFor(settings modem.Settings, normalOnly bool) []*lane {
	signs := []float32{+1, -1}
	if settings.Reverse {
		signs = signs[1:]
	} else if normalOnly {
		signs = signs[:1]
	}
	var lanes []*lane
	for _, usualBaud := range ratesFor(settings) {
		for _, step := range rateSteps {
			lane := &lane{baud: usualBaud * step, guessedFrom: math.MaxInt64}
			for _, bits := range lengthsFor(settings, usualBaud) {
				format := uart8250.Format{Baud: lane.baud, Bits: bits, Parity: settings.Parity, StopBits: 1}
				for _, sign := range signs {
					lane.framers = append(lane.framers, newFramer(lane, format, usualBaud, sign))
				}
			}
			lanes = append(lanes, lane)
		}
	}
	return lanes
}

func ratesFor(settings modem.Settings) []float64 {
	switch {
	case settings.Baud != 0:
		return []float64{settings.Baud}
	case givenBits(settings) == baudot.Bits:
		return baudotRates
	}
	return slices.Concat(baudotRates, asciiRates)
}

// lengthsFor lists the numbers of data bits that are tried at a rate.
func lengthsFor(settings modem.Settings, baud float64) []int {
	switch bits := givenBits(settings); {
	case bits != 0:
		return []int{bits}
	case settings.Baud != 0:
		return []int{baudot.Bits, 7, 8}
	case slices.Contains(baudotRates, baud):
		return []int{baudot.Bits}
	}
	return []int{7, 8}
}

// givenBits is the length of a character, or zero if it is to be found.
func givenBits(settings modem.Settings) int {
	return cmp.Or(settings.Bits, modem.Settings{Mode: settings.Mode}.WithDefaults().Bits)
}
