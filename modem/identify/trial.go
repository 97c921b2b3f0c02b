package identify

import (
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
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
		if measured, found := a.history.bestOf(start, candidate); found {
			return measured, true
		}
	}
	return a.findTeletype(finder.Candidates(), start, final)
}

// findTeletype returns the candidate that its receiver copies best, if any does well.
func (a *trialDecoder) findTeletype(candidates []modem.Settings, start float64, final bool) (best modem.Settings, found bool) {
	if !final && !a.someTurnPasses(candidates, start) {
		return best, false
	}
	return a.history.bestOf(start, candidates...)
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
		_, found := a.history.bestOf(start, candidate)
		return found
	})
}
