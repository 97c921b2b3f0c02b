package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
)

// commonFormats are what is on the air, the commonest first.
var commonFormats = []struct {
	baud float64
	bits int
}{{45.45, 5}, {50, 5}, {100, 7}, {100, 8}, {75, 5}, {50, 7}, {300, 8}, {300, 7}, {50, 8}, {110, 8}}

// Candidates lists what the best pair of peaks in the audio last examined would
// be if it were teletype: each common format, in both polarities. Nothing
// speaks for them but the spectrum.
func (f *Finder) Candidates() (candidates []modem.Settings) {
	for _, format := range commonFormats {
		peaks := f.spectrum.narrow
		if cmp.Or(f.given.Baud, format.baud) > broadHz {
			peaks = f.spectrum.broad
		}
		lowHz, highHz := bestPair(peaks)
		if lowHz == 0 {
			continue
		}
		for _, tones := range [...][2]float64{{highHz, lowHz}, {lowHz, highHz}} {
			s := f.given
			s.Baud, s.Bits = cmp.Or(s.Baud, format.baud), cmp.Or(s.Bits, format.bits)
			s.Mode, s.MarkHz, s.SpaceHz = modeOf(s.Bits), cmp.Or(s.MarkHz, tones[0]), cmp.Or(s.SpaceHz, tones[1])
			if f.wants(s.Mode) && near(s.MarkHz, tones[0]) && near(s.SpaceHz, tones[1]) && !slices.Contains(candidates, s) {
				candidates = append(candidates, s)
			}
		}
	}
	return candidates
}

// PSK31Candidate is a tone in the audio last examined that pulses as PSK31 does,
// but whose reversals could not be read.
func (f *Finder) PSK31Candidate() (candidate modem.Settings, ok bool) {
	return f.pulsing, f.pulsing.Mode != ""
}

// bestPair picks two peaks that are strong and alike, as the tones of FSK are
// and a stray carrier is not. It returns zeros if there are none.
func bestPair(peaks []peak) (lowHz, highHz float64) {
	var best float64
	for i, weaker := range peaks {
		for _, stronger := range peaks[:i] {
			shiftHz, likeness := math.Abs(stronger.hz-weaker.hz), weaker.power/stronger.power
			if merit := weaker.power * likeness; merit > best && likeness > leastPairShare && isShift(shiftHz) {
				best, lowHz, highHz = merit, min(weaker.hz, stronger.hz), max(weaker.hz, stronger.hz)
			}
		}
	}
	return lowHz, highHz
}
