package search

import (
	"math"
	"slices"

	"markspace/internal/tones"
	"markspace/modem"
)

const (
	// A Survey's spectrum is that of the last surveySeconds. In so long the weakest
	// signal that can be copied stands out twice as far as it must.
	surveySeconds = 6
	// A band holds no more than mostSurveyPeaks, at one in every 50 Hz. Those below
	// leastSurveyShare of its strongest, 70 dB down, are lost in any radio's own products.
	mostSurveyPeaks, leastSurveyShare = 64, 1e-7
	// crowdedHz smooths the spectrum less than a Finder does, so that PSK31 shows between stronger neighbours.
	crowdedHz = 16
	// samePeakHz is how far a peak may move and be the same: from one sideband of
	// idling PSK31 to its carrier, and a little more.
	samePeakHz = 20
)

// waits are the seconds before each examination of a suspect, and the last is repeated.
// They find a short call soon, and waste little on a carrier.
var waits = [...]float64{3, 2, 2, 3, 4, 6, 8}

// A Survey watches the spectrum of a band that may hold many signals, and says
// which peaks are due to be examined. Its times are seconds into the input.
type Survey struct {
	fromHz, toHz float64 // the part of the audio that it answers for

	spectra       [surveySeconds][]float32 // of each of the last seconds
	count         int                      // of seconds so far
	smooth        []float32                // their sum, smoothed
	binHz         float64
	narrow, broad []peak
	suspects      []*Suspect
}

// A Suspect is a peak that no known signal explains.
type Suspect struct {
	peak
	Since float64 // when it was first seen
	Due   float64 // when it is next to be examined
	Tries int     // how often it has been

	lastSeen float64
}

// Power is on the scale of [Survey.PowerOf].
func (s *Suspect) Power() float64 { return s.power }

// Hz is its frequency.
func (s *Suspect) Hz() float64 { return s.hz }

// NewSurvey makes one that answers for the peaks between two frequencies.
func NewSurvey(fromHz, toHz float64) *Survey { return &Survey{fromHz: fromHz, toHz: toHz} }

// Update takes the latest second of audio, and the signals that need no examining.
// The Finder only lends its memory.
func (s *Survey) Update(f *Finder, second []float32, now float64, known []modem.Settings) {
	s.measure(f.spectrum, second)
	isKnown := func(hz float64) bool {
		return slices.ContainsFunc(known, func(signal modem.Settings) bool { return Covers(signal, hz) })
	}
	for _, p := range s.narrow {
		s.sight(p, now)
	}
	for _, p := range s.broad { // fast keying has no narrow peak
		if !slices.ContainsFunc(s.narrow, func(other peak) bool { return math.Abs(other.hz-p.hz) < broadHz }) {
			s.sight(p, now)
		}
	}
	s.suspects = slices.DeleteFunc(s.suspects, func(suspect *Suspect) bool {
		return now-suspect.lastSeen > surveySeconds/2 || isKnown(suspect.hz)
	})
}

func (s *Survey) measure(scratch *spectrum, second []float32) {
	power := scratch.welch(second)
	s.spectra[s.count%surveySeconds] = narrowed(s.spectra[s.count%surveySeconds], power)
	s.count++
	clear(power)
	for _, spectrum := range s.spectra {
		for bin, value := range spectrum {
			power[bin] += float64(value)
		}
	}
	scratch.power, s.binHz = power, scratch.binHz
	scratch.lowHz, scratch.highHz = max(s.fromHz-mostShiftHz, LowestHz/2), s.toHz+mostShiftHz // other tones too
	seconds := float64(min(s.count, surveySeconds))
	s.broad = strongest(scratch.appendPeaks(s.broad[:0], broadHz, seconds), mostSurveyPeaks, leastSurveyShare)
	s.narrow = strongest(scratch.appendPeaks(s.narrow[:0], crowdedHz, seconds), mostSurveyPeaks, leastSurveyShare)
	s.smooth = narrowed(s.smooth, scratch.smooth)
}

// narrowed copies values to single precision, into memory that it may reuse.
func narrowed(memory []float32, values []float64) []float32 {
	memory = slices.Grow(memory[:0], len(values))
	for _, value := range values {
		memory = append(memory, float32(value))
	}
	return memory
}

func (s *Survey) sight(p peak, now float64) {
	at := slices.IndexFunc(s.suspects, func(other *Suspect) bool { return math.Abs(other.hz-p.hz) < samePeakHz })
	switch {
	case at >= 0 && s.suspects[at].lastSeen < now:
		s.suspects[at].peak, s.suspects[at].lastSeen = peak{p.hz, s.powerAt(p.hz)}, now
	case at < 0 && p.hz >= s.fromHz && p.hz < s.toHz:
		s.suspects = append(s.suspects, &Suspect{peak: peak{p.hz, s.powerAt(p.hz)}, Since: now, lastSeen: now, Due: now + waits[0]})
	}
}

// Due returns the suspects whose wait is over by a time.
func (s *Survey) Due(time float64) (due []*Suspect) {
	const slack = 0.5 // seconds: the updates come only about once a second
	for _, suspect := range s.suspects {
		if suspect.Due <= time+slack {
			due = append(due, suspect)
		}
	}
	return due
}

// Postpone notes that the suspect has been examined.
func (s *Suspect) Postpone(now float64) {
	s.Tries++
	s.Due = now + waits[min(s.Tries, len(waits)-1)]
}

// PowerOf is the height of a signal's higher peak, on a scale that all Surveys of one input share.
func (s *Survey) PowerOf(signal modem.Settings) float64 {
	markHz, spaceHz := tones.Of(signal)
	return max(s.powerAt(markHz), s.powerAt(spaceHz))
}

func (s *Survey) powerAt(hz float64) float64 {
	return float64(s.smooth[min(max(int(math.Round(hz/s.binHz)), 0), len(s.smooth)-1)])
}
