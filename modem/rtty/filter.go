package rtty

import (
	"markspace/internal/dsp/fsk"
	"markspace/modem"
	"markspace/uart8250"
)

const (
	// filterDelayBits is the group delay of the band-pass and low-pass filters.
	filterDelayBits = 0.85
	// powerMemoryBits is how long the power that scales the level is averaged.
	powerMemoryBits = 6
	// filterNoiseScatter is the squelch's measure for this design on noise.
	filterNoiseScatter = 0.65
)

// newFilter makes the receiver of Jesús Arias, "RTTY: an FSK decoder program
// for Linux": band-pass filters, squared, subtracted and low-passed, then a
// phase-locked bit clock that every start bit resets.
func newFilter(s modem.Settings, rate float64) design {
	return design{
		demodulator: &filterDemodulator{
			tones:       fsk.NewDemodulator(s.MarkHz, s.SpaceHz, s.Baud, rate),
			powerWeight: s.Baud / powerMemoryBits / rate,
		},
		uart:         &clockedUART{format: uart8250.FormatOf(s), clock: fsk.NewClock(s.Baud, rate), bitsPerSample: s.Baud / rate},
		levelRate:    rate,
		delay:        filterDelayBits / s.Baud,
		noiseScatter: filterNoiseScatter,
	}
}

// A filterDemodulator divides the published demodulator's output by the power
// in its two filters. That changes no decision, but brings the level near ±1.
type filterDemodulator struct {
	tones       *fsk.Demodulator
	powerWeight float64
	power       float64
}

func (d *filterDemodulator) demodulate(levels, samples []float32) []float32 {
	for _, sample := range samples {
		difference := d.tones.Next(sample)
		mark, space := d.tones.Powers()
		d.power += (mark + space - d.power) * d.powerWeight
		levels = append(levels, float32(difference/(d.power+silence*silence)))
	}
	return levels
}

// A clockedUART differs from the 8250's receiver in how it takes a bit: it
// averages the whole bit, between boundaries that the clock keeps on the
// signal's edges. Only the stop is taken at its middle, so as to be ready for
// the next start.
type clockedUART struct {
	format        uart8250.Format
	clock         fsk.Clock
	bitsPerSample float64

	wasMark  bool
	busy     bool    // within a character
	index    int     // of the bit being taken; the start bit is 0
	word     uint16  // the bits so far
	intoStop float64 // bits
}

func (u *clockedUART) sample(level float32) (taken reading) {
	fell := u.wasMark && level < 0
	u.wasMark = level >= 0
	switch {
	case !u.busy && fell:
		u.clock.Restart()
		u.busy, u.index, u.word, u.intoStop = true, 0, 0, 0
	case u.busy && u.index < u.format.StopIndex():
		if mean, ended := u.clock.Next(float64(level)); ended {
			return u.take(float32(mean))
		}
	case u.busy:
		if u.intoStop += u.bitsPerSample; u.intoStop >= 0.5 {
			taken = u.take(level)
			taken.char, taken.done, u.busy = u.format.Unpack(u.word), true, false
		}
	}
	return taken
}

func (u *clockedUART) take(bit float32) reading {
	if bit >= 0 && u.index == 0 { // a glitch, not a start bit
		u.busy = false
		return reading{}
	}
	if bit >= 0 {
		u.word |= 1 << u.index
	}
	u.index++
	return reading{decided: true, bit: bit}
}
