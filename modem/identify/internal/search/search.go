// Package search examines a few seconds of audio and says what signals are in it.
//
// Peaks in the spectrum only suggest where to look. A signal counts as found
// when its keying obeys the rules of its mode, which is what speech, music and
// noise do not do for long.
//
// A limit whose comment gives no formula or standard is empirical. It trades
// signals missed against false finds, which package identify measures in
// TestRandomSignalsAreIdentifiedWithinTenSeconds and TestOtherSoundsPrintNothing.
package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
)

const (
	// givenToleranceHz is how far a signal may lie from a tone that was given,
	// which is about what tuning by ear leaves.
	givenToleranceHz = 50
	// mostPeakSeconds bounds the time and memory spent on FSK: the number of
	// peaks that are paired, times the length of the clip.
	mostPeakSeconds = 36
)

var textModes = []modem.Mode{modem.RTTY, modem.ASCII, modem.NAVTEX, modem.CW, modem.PSK31, modem.QPSK31}

// A Signal is something that was found. A packet mode is only a suggestion, for a
// receiver to prove: AFSK300 stands for any other keying of that rate and shift.
type Signal struct {
	modem.Settings
	Power float64 // while keyed; a full-scale tone has 1
}

// IsTentative reports whether nothing speaks for the signal but a broad peak in the spectrum.
func (s Signal) IsTentative() bool { return s.Power == 0 }

// A Finder looks for the signals that fit what was given.
type Finder struct {
	given    modem.Settings
	modes    []modem.Mode
	rate     float64
	spectrum *spectrum
	scratch  *scratch
	pulsing  modem.Settings // the strongest candidate of PSK31 in the audio last examined
}

// A clip is the audio under examination.
type clip struct {
	*scratch
	audio []float32
	peaks []peak // the narrow ones
	rate  float64
	given modem.Settings
	final bool
}

// New makes a Finder of the listed modes for audio at rate Hz. The fields of
// given that are not zero narrow the search, and are copied into what is found.
func New(given modem.Settings, modes []modem.Mode, rate float64) *Finder {
	return &Finder{given: given, modes: modes, rate: rate, spectrum: newSpectrum(given, rate), scratch: newScratch(rate)}
}

// Options say how one piece of audio is to be searched.
type Options struct {
	Final           bool           // no more audio will come, so less evidence has to do
	NeedsNarrowPeak bool           // a broad peak alone is taken for an FM receiver's noise
	Beside          modem.Settings // a signal that is known, and is left out with its sidebands
}

// Find returns the signals in the audio, the strongest first.
func (f *Finder) Find(audio []float32, options Options) (found []Signal) {
	narrow, broad := f.spectrum.peaks(audio)
	f.pulsing = modem.Settings{}
	if options.Beside.Mode != "" {
		narrow, broad = beside(options.Beside, narrow), beside(options.Beside, broad)
	}
	if options.NeedsNarrowPeak && len(narrow) == 0 {
		return nil
	}
	c := clip{scratch: f.scratch, audio: audio, peaks: narrow, rate: f.rate, given: f.given, final: options.Final}
	if f.wants(modem.ASCII) && len(narrow)+len(broad) > 0 {
		if signal, ok := c.findFastText(); ok {
			return []Signal{signal} // it fills the band
		}
	}
	if f.wants(modem.RTTY, modem.ASCII, modem.NAVTEX, modem.AFSK300) {
		found = c.findShifted(f.tonePairs(c.affordable(narrow), c.affordable(broad)))
	}
	for _, p := range narrow {
		if !near(f.given.ToneHz, p.hz) || isTaken(found, tonePair{lowHz: p.hz, highHz: p.hz}, textModes...) {
			continue
		}
		if signal, ok := f.findOnOneTone(c, p.hz); ok {
			found = append(found, signal)
		}
	}
	found = slices.DeleteFunc(found, c.isSpur)
	if f.wants(modem.BPSK300) && len(broad) > 0 && !isTaken(found, tonePair{lowHz: broad[0].hz, highHz: broad[0].hz}, textModes...) {
		if signal, ok := c.suggestBPSK(broad[0].hz); ok {
			found = append(slices.DeleteFunc(found, func(s Signal) bool { return Overlap(s.Settings, signal.Settings) }), signal)
		}
	}
	if len(found) == 0 && len(broad) == 1 {
		// A packet receiver copies bursts that are too weak to show their rhythm.
		found = append(found, Signal{Settings: c.packetAround(broad[0].hz)})
	}
	found = slices.DeleteFunc(found, func(s Signal) bool { return !f.wants(s.Mode) })
	slices.SortStableFunc(found, func(a, b Signal) int { return cmp.Compare(b.Power, a.Power) })
	return found
}

// beside drops the peaks that a known signal explains. Beyond its band, the
// spectrum of FSK falls with at least the square of the distance.
func beside(known modem.Settings, peaks []peak) []peak {
	lowHz, highHz := band(known)
	var strongest float64
	for _, p := range peaks {
		if p.hz > lowHz && p.hz < highHz {
			strongest = max(strongest, p.power)
		}
	}
	return slices.DeleteFunc(peaks, func(p peak) bool {
		halfWidths := math.Abs(2*p.hz-lowHz-highHz) / (highHz - lowHz)
		return halfWidths < 1 || p.power*halfWidths*halfWidths < sidebandShare*strongest
	})
}

func (f *Finder) findOnOneTone(c clip, hz float64) (signal Signal, ok bool) {
	defer c.release(c.mark())
	if f.wants(modem.PSK31, modem.QPSK31) {
		if signal, ok = c.findPSK31(hz); !ok && f.pulsing.Mode == "" {
			f.pulsing = signal.Settings
		}
	}
	if !ok && f.wants(modem.CW) {
		signal, ok = c.findMorse(hz)
	}
	return signal, ok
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

// near reports whether a tone fits the one given, if any was.
func near(givenHz, hz float64) bool { return givenHz == 0 || math.Abs(givenHz-hz) <= givenToleranceHz }

// affordable returns the strongest of the peaks, and at least two.
func (c clip) affordable(peaks []peak) []peak {
	return peaks[:min(len(peaks), max(2, int(mostPeakSeconds/c.seconds())))]
}

// enough is how much evidence is asked for: less when no more can come.
func (c clip) enough(usual, least int) int {
	if c.final {
		return least
	}
	return usual
}
