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

	// givenToleranceHz is how far a signal may lie from a tone that was given.
	givenToleranceHz = 50
	// ghostShare of a packet signal's power may be its sidebands, which keep a rhythm too.
	ghostShare = 0.1
	// sidebandHz is the least room that a signal takes beyond its tones.
	sidebandHz = 40
)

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
	try := func(lowHz, highHz float64, examine func() (Signal, bool)) {
		place := modem.Settings{MarkHz: lowHz, SpaceHz: highHz}
		if slices.ContainsFunc(found, func(s Signal) bool { return s.Mode != modem.AFSK300 && Overlap(s.Settings, place) }) {
			return
		}
		signal, ok := examine()
		isGhost := slices.ContainsFunc(found, func(s Signal) bool { return s.Mode == modem.AFSK300 && signal.Power < ghostShare*s.Power })
		if ok && !isGhost && slices.Contains(f.modes, signal.Mode) {
			found = append(found, signal)
		}
	}

	if f.wants(modem.RTTY, modem.ASCII, modem.AFSK300) {
		for _, pair := range f.tonePairs(narrow, broad) {
			try(pair.lowHz, pair.highHz, func() (Signal, bool) { return c.findFSK(pair.lowHz, pair.highHz) })
		}
	}
	for _, p := range narrow {
		if !near(f.given.ToneHz, p.hz) {
			continue
		}
		if f.wants(modem.PSK31) {
			try(p.hz, p.hz, func() (Signal, bool) { return c.findPSK31(p.hz) })
		}
		if f.wants(modem.CW) {
			try(p.hz, p.hz, func() (Signal, bool) { return c.findMorse(p.hz) })
		}
	}
	slices.SortStableFunc(found, func(a, b Signal) int { return cmp.Compare(b.Power, a.Power) })
	return found
}

func (f *Finder) wants(modes ...modem.Mode) bool {
	return slices.ContainsFunc(modes, func(mode modem.Mode) bool { return slices.Contains(f.modes, mode) })
}

type tonePair struct{ lowHz, highHz float64 }

// tonePairs lists where the tones of FSK may lie, the likeliest first.
func (f *Finder) tonePairs(narrow, broad []peak) (pairs []tonePair) {
	markHz, spaceHz := f.given.MarkHz, f.given.SpaceHz
	if markHz != 0 && spaceHz != 0 && len(narrow)+len(broad) > 0 {
		return []tonePair{{min(markHz, spaceHz), max(markHz, spaceHz)}}
	}
	add := func(oneHz, otherHz float64) {
		pair := tonePair{min(oneHz, otherHz), max(oneHz, otherHz)}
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
				add(stronger.hz, weaker.hz)
			}
		}
	}
	for _, p := range broad {
		for _, shiftHz := range mergedShiftsHz {
			add(p.hz-shiftHz/2, p.hz+shiftHz/2)
		}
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
