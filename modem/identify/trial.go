package identify

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// A trial plays a receiver so many bits, which are twice leastSoundChars in
	// the longest format, and at least so many seconds for its squelch to open.
	trialBits, leastTrialSeconds = 400, 3
	// trialsAtOnce bounds the work of one search. They are two formats in both polarities.
	trialsAtOnce = 4
	// searchesPerRound leaves a rest after all have had their turn, yet comes
	// round within the history: five turns and three rests take 24 seconds.
	searchesPerRound = 8
	// Peaks that have moved by no more than steadyPeakHz since the last search are the same:
	// it is the width over which the spectrum is smoothed.
	steadyPeakHz = 25
)

// A trialDecoder finds text that the search cannot read: through flutter, echoes,
// static or a carrier, or with distorted bits. The best receivers cope with
// those, but cost too much to search with. So they are tried only on a tone that
// pulses as PSK31 does, and on a pair of peaks that stays unexplained, a few
// formats of teletype at each search.
type trialDecoder struct {
	history  *history
	place    modem.Settings // the first candidate of the last search
	searches int            // at that place so far
}

// find tries the finder's candidates in the audio since start. Final says that
// there will be no more searches.
func (a *trialDecoder) find(finder *search.Finder, start float64, final bool) (modem.Settings, bool) {
	if candidate, ok := finder.PSK31Candidate(); ok {
		if measured, found := a.tryPSK31(candidate, start); found {
			return measured, true
		}
	}
	return a.findTeletype(finder.Candidates(), start, final)
}

// tryPSK31 plays a receiver the audio since start, and returns the candidate
// as measured if that prints text.
func (a *trialDecoder) tryPSK31(candidate modem.Settings, start float64) (modem.Settings, bool) {
	receiver, audio, err := a.history.join(strictly(candidate), start)
	if err != nil {
		return candidate, false
	}
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	if !isPSK31Text(heard.Chars) {
		return candidate, false
	}
	candidate.ToneHz = math.Round(heard.Chars[len(heard.Chars)/2].MarkHz)
	return candidate, true
}

// strictly are the settings with which a candidate is tried.
func strictly(candidate modem.Settings) modem.Settings {
	candidate.Design, candidate.NoSquelch = modem.Best, false
	return candidate
}

// findTeletype returns the candidate that its receiver copies best, if any does well.
func (a *trialDecoder) findTeletype(candidates []modem.Settings, start float64, final bool) (best modem.Settings, found bool) {
	if !final && !a.someTurnPasses(candidates, start) {
		return best, false
	}
	// Formats whose characters last equally long can pass for each other.
	var highest float64
	for _, candidate := range candidates {
		if measured, merit := a.tryTeletype(candidate, start); merit > highest {
			best, highest = measured, merit
		}
	}
	return best, highest > 0
}

func (a *trialDecoder) someTurnPasses(candidates []modem.Settings, start float64) bool {
	before := a.place
	if a.place = (modem.Settings{}); len(candidates) == 0 {
		return false
	}
	a.place = candidates[0]
	if math.Hypot(a.place.MarkHz-before.MarkHz, a.place.SpaceHz-before.SpaceHz) > steadyPeakHz {
		a.searches = 0
		return false
	}
	first := a.searches % searchesPerRound * trialsAtOnce
	turn := candidates[min(first, len(candidates)):min(first+trialsAtOnce, len(candidates))]
	a.searches++
	return slices.ContainsFunc(turn, func(candidate modem.Settings) bool {
		_, merit := a.tryTeletype(candidate, start)
		return merit > 0
	})
}

// tryTeletype plays a receiver the latest audio since start. It returns the
// candidate as measured, and the merit of the copy.
func (a *trialDecoder) tryTeletype(candidate modem.Settings, start float64) (modem.Settings, float64) {
	seconds := max(trialBits/candidate.Baud, leastTrialSeconds)
	receiver, audio, err := a.history.join(strictly(candidate), max(start, a.history.now()-seconds))
	if err != nil {
		return candidate, 0
	}
	heard, played := copyQuality{settings: candidate.WithDefaults()}, 0
	for second := range slices.Chunk(audio, int(a.history.rate)) {
		receiver.Receive(second, &heard)
		if played++; heard.isHopeless() || heard.chars == 0 && played >= leastTrialSeconds {
			return candidate, 0
		}
	}
	if math.Abs(receiver.Status().Baud/candidate.Baud-1) > baudTolerance {
		return candidate, 0
	}
	candidate.MarkHz, candidate.SpaceHz = math.Round(heard.last.MarkHz), math.Round(heard.last.SpaceHz)
	candidate.StopBits = cmp.Or(candidate.StopBits, heard.stopBits())
	return candidate, heard.merit()
}
