// Package search examines a few seconds of audio and says what signals are in it.
//
// Peaks in the spectrum only suggest where to look. A signal counts as found
// when its keying obeys the rules of its mode, which is what speech, music and
// noise do not do for long.
package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
)

const (
	// Two peaks are tried as the tones of FSK when their distance is in this range.
	leastShiftHz, mostShiftHz = 60, 1200
	// leastPairShare of the stronger peak allows for fading, and for pauses on mark.
	leastPairShare = 0.01

	// givenToleranceHz is how far a signal may lie from a tone that was given.
	givenToleranceHz = 50
	// ghostShare of an FSK signal's power may be its sidebands, which keep its rhythm.
	ghostShare = 0.05
	// sidebandHz is the least room that a signal takes beyond its tones.
	sidebandHz = 40
)

// unnamed is the mode of FSK that has a sure rhythm and no known framing.
const unnamed modem.Mode = "unnamed"

// mergedShiftsHz are tried around a lone peak. A shift near or below the data
// rate leaves no valley between the tones.
var mergedShiftsHz = []float64{200, 85}

// A Signal is something that was found. AFSK300 is only a suggestion, for a
// packet receiver to prove: it stands for any other keying of that rate and shift.
type Signal struct {
	modem.Settings
	Power float64 // while keyed; a full-scale tone has 1
}

// A Finder looks for the signals that fit what was given.
type Finder struct {
	given    modem.Settings
	modes    []modem.Mode
	rate     float64
	spectrum *spectrum
}

// A clip is the audio under examination.
type clip struct {
	audio []float32
	rate  float64
	given modem.Settings
	final bool
}

// New makes a Finder of the listed modes for audio at rate Hz. The fields of
// given that are not zero narrow the search, and are copied into what is found.
func New(given modem.Settings, modes []modem.Mode, rate float64) *Finder {
	return &Finder{given: given, modes: modes, rate: rate, spectrum: newSpectrum(given, rate)}
}

// Find returns the signals in the audio, the strongest first. Final says that
// no more audio will come, so less evidence has to do.
func (f *Finder) Find(audio []float32, final bool) (found []Signal) {
	narrow, broad := f.spectrum.peaks(audio)
	c := clip{audio: audio, rate: f.rate, given: f.given, final: final}
	if f.wants(modem.RTTY, modem.ASCII, modem.AFSK300) {
		found = c.findShifted(f.tonePairs(narrow, broad))
	}
	for _, p := range narrow {
		if !near(f.given.ToneHz, p.hz) || isTaken(found, tonePair{lowHz: p.hz, highHz: p.hz}, modem.RTTY, modem.ASCII, modem.CW, modem.PSK31) {
			continue
		}
		if signal, ok := f.findOnOneTone(c, p.hz); ok {
			found = append(found, signal)
		}
	}
	found = slices.DeleteFunc(found, func(s Signal) bool { return !f.wants(s.Mode) })
	slices.SortStableFunc(found, func(a, b Signal) int { return cmp.Compare(b.Power, a.Power) })
	return found
}

func (f *Finder) findOnOneTone(c clip, hz float64) (signal Signal, ok bool) {
	if f.wants(modem.PSK31) {
		signal, ok = c.findPSK31(hz)
	}
	if !ok && f.wants(modem.CW) {
		signal, ok = c.findMorse(hz)
	}
	return signal, ok
}

// findShifted examines pairs of tones for FSK, the one with the surest rhythm
// first. Keying that has no name, or may be packet, still accounts for its
// place and its sidebands.
func (c clip) findShifted(pairs []tonePair) (found []Signal) {
	rough := newRoughKeyings(c)
	for i, pair := range pairs {
		pairs[i].rhythm = c.roughRhythm(rough, pair.lowHz, pair.highHz)
	}
	slices.SortStableFunc(pairs, func(a, b tonePair) int { return cmp.Compare(b.fit, a.fit) })
	var strongest float64
	for _, pair := range pairs {
		if pair.fit < leastRhythmFit || isTaken(found, pair, modem.RTTY, modem.ASCII, modem.AFSK300, unnamed) {
			continue
		}
		if signal, ok := c.findFSK(rough, pair); ok {
			found, strongest = append(found, signal), max(strongest, signal.Power)
		}
	}
	return slices.DeleteFunc(found, func(s Signal) bool { return s.Power < ghostShare*strongest })
}

// isTaken reports whether a signal of one of the modes was found at a place.
func isTaken(found []Signal, place tonePair, modes ...modem.Mode) bool {
	return slices.ContainsFunc(found, func(s Signal) bool {
		return slices.Contains(modes, s.Mode) && Overlap(s.Settings, modem.Settings{MarkHz: place.lowHz, SpaceHz: place.highHz})
	})
}

func (f *Finder) wants(modes ...modem.Mode) bool {
	return slices.ContainsFunc(modes, func(mode modem.Mode) bool { return slices.Contains(f.modes, mode) })
}

type tonePair struct {
	lowHz, highHz float64
	rhythm
}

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
		if isNew && shiftHz >= leastShiftHz && shiftHz <= mostShiftHz && (near(givenHz, oneHz) || near(givenHz, otherHz)) {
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

// near reports whether a tone fits the one given, if any was.
func near(givenHz, hz float64) bool { return givenHz == 0 || math.Abs(givenHz-hz) <= givenToleranceHz }

// Overlap reports whether two signals share part of the spectrum.
func Overlap(a, b modem.Settings) bool {
	aLow, aHigh := band(a)
	bLow, bHigh := band(b)
	return aLow < bHigh && bLow < aHigh
}

func band(s modem.Settings) (lowHz, highHz float64) {
	if s.Mode == modem.CW || s.Mode == modem.PSK31 {
		return s.ToneHz - sidebandHz, s.ToneHz + sidebandHz
	}
	roomHz := max(sidebandHz, s.Baud)
	return min(s.MarkHz, s.SpaceHz) - roomHz, max(s.MarkHz, s.SpaceHz) + roomHz
}

// enough is how much evidence is asked for: less when no more can come.
func (c clip) enough(usual, least int) int {
	if c.final {
		return least
	}
	return usual
}
