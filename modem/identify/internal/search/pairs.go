package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
)

const (
	// Two peaks are tried as the tones of FSK when their distance is in this range.
	// Shifts on the air go from 85 to 1,000 Hz.
	leastShiftHz, mostShiftHz = 60, 1200
	// leastPairShare of the stronger peak allows for fading, and for pauses on mark.
	leastPairShare = 0.01
	// sidebandShare of an FSK signal's power may be its sidebands, which keep its rhythm.
	sidebandShare = 0.05
)

// unnamed is the mode of FSK that has a sure rhythm and no known framing.
const unnamed modem.Mode = "unnamed"

// mergedShiftsHz are tried around a lone peak. A shift near or below the data
// rate leaves no valley between the tones.
var mergedShiftsHz = []float64{200, 85}

// A tonePair is a guess at the tones of FSK, and the rhythm heard on them.
type tonePair struct {
	lowHz, highHz float64
	baudEstimate
	weaker float32 // the amplitude of the weaker tone
}

// score goes by strength too, as the harmonics of overdriven audio keep the
// rhythm as surely as the tones themselves.
func (p tonePair) score() float64 { return p.fit * math.Sqrt(float64(p.weaker)) }

func isShift(hz float64) bool { return hz >= leastShiftHz && hz <= mostShiftHz }

// tonePairs lists where the tones of FSK may lie.
func (f *Finder) tonePairs(narrow, broad []peak) (pairs []tonePair) {
	markHz, spaceHz := f.given.MarkHz, f.given.SpaceHz
	if markHz != 0 && spaceHz != 0 && len(narrow)+len(broad) > 0 {
		return []tonePair{{lowHz: min(markHz, spaceHz), highHz: max(markHz, spaceHz)}}
	}
	add := func(oneHz, otherHz float64) {
		pair := tonePair{lowHz: min(oneHz, otherHz), highHz: max(oneHz, otherHz)}
		shiftHz, givenHz := pair.highHz-pair.lowHz, max(markHz, spaceHz)
		isNew := !slices.ContainsFunc(pairs, func(other tonePair) bool {
			return math.Abs(other.lowHz-pair.lowHz)+math.Abs(other.highHz-pair.highHz) < narrowHz
		})
		if isNew && isShift(shiftHz) && (near(givenHz, oneHz) || near(givenHz, otherHz)) {
			pairs = append(pairs, pair)
		}
	}
	for _, peaks := range [][]peak{narrow, broad} {
		for i, weaker := range peaks {
			for _, stronger := range peaks[:i] {
				if weaker.power > leastPairShare*stronger.power {
					add(stronger.hz, weaker.hz)
				}
			}
		}
	}
	for _, p := range broad {
		for _, shiftHz := range mergedShiftsHz {
			add(p.hz-shiftHz/2, p.hz+shiftHz/2)
		}
	}
	if len(narrow) > 0 { // a line that mostly rests shows only its mark
		add(narrow[0].hz, narrow[0].hz+mergedShiftsHz[0])
		add(narrow[0].hz, narrow[0].hz-mergedShiftsHz[0])
	}
	return pairs
}

// findShifted examines pairs of tones for FSK, the most promising first.
// Keying that has no name, or may be packet, still accounts for its
// place and its sidebands.
func (c clip) findShifted(pairs []tonePair) (found []Signal) {
	if c.isGivenFast() {
		return nil
	}
	pairs = c.withBauds(pairs)
	slices.SortStableFunc(pairs, func(a, b tonePair) int { return cmp.Compare(b.score(), a.score()) })
	var strongest float64
	for _, pair := range pairs {
		if pair.fit < leastBaudFit || isTaken(found, pair, modem.RTTY, modem.ASCII, modem.AFSK300, modem.NAVTEX, unnamed) {
			continue
		}
		if signal, ok := c.findFSK(pair); ok {
			found, strongest = append(found, signal), max(strongest, signal.Power)
		}
	}
	if signal, ok := c.findWeakSITOR(pairs, found); ok {
		found = append(slices.DeleteFunc(found, func(s Signal) bool { return Overlap(s.Settings, signal.Settings) }), signal)
	}
	return slices.DeleteFunc(found, func(s Signal) bool { return s.Power < sidebandShare*strongest })
}

// withBauds returns each pair with its best rhythm. A neighbour can beat in
// the wider filters more evenly than any keying, so a pair comes again with what
// the narrowest hear.
func (c clip) withBauds(pairs []tonePair) (measured []tonePair) {
	defer c.release(c.mark())
	heard := map[float64]roughKeyings{} // each tone is paired with several others
	for _, pair := range pairs {
		for _, hz := range [...]float64{pair.lowHz, pair.highHz} {
			if _, known := heard[hz]; !known {
				sumsUsed := c.sums.used
				heard[hz] = c.roughKeyings(c.tone(hz, c.wide))
				c.sums.used = sumsUsed // the keyings are kept, but not the tone
			}
		}
		best, slowest := c.roughBauds(heard[pair.lowHz], heard[pair.highHz])
		weaker := min(heard[pair.lowHz][0].on, heard[pair.highHz][0].on)
		measured = append(measured, tonePair{pair.lowHz, pair.highHz, best, weaker})
		if slowest.baud*classRatio < best.baud {
			measured = append(measured, tonePair{pair.lowHz, pair.highHz, slowest, weaker})
		}
	}
	return measured
}
