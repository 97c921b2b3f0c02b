package identify

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
)

const (
	// An audition plays a receiver so many bits, and at least so many seconds.
	auditionBits, leastAuditionSeconds = 400, 3
	// auditionsAtOnce bounds the work of one look. They are two formats in both polarities.
	auditionsAtOnce = 4
	// looksPerRound leaves a rest after all have had their turn, yet comes round within the history.
	looksPerRound = 8
	// Peaks that have moved by no more than steadyPeakHz since the last look are the same.
	steadyPeakHz = 25
)

// An auditioner finds teletype that the search cannot read: through flutter,
// static or a carrier, or with distorted bits. The best receiver copes with
// those, but costs too much to search with. So it is tried only on a pair of
// peaks that stays unexplained, a few formats at each look.
type auditioner struct {
	history *history
	place   modem.Settings // the first suspect of the last look
	looks   int            // at that place so far
}

// find returns the suspect that its receiver copies best, if any does well.
// Final says that there will be no more looks.
func (a *auditioner) find(suspects []modem.Settings, start float64, final bool) (best modem.Settings, found bool) {
	if !final && !a.someTurnPasses(suspects, start) {
		return best, false
	}
	// Formats whose characters last equally long can pass for each other.
	var highest float64
	for _, suspect := range suspects {
		if measured, merit := a.audition(suspect, start); merit > highest {
			best, highest = measured, merit
		}
	}
	return best, highest > 0
}

func (a *auditioner) someTurnPasses(suspects []modem.Settings, start float64) bool {
	before := a.place
	if a.place = (modem.Settings{}); len(suspects) == 0 {
		return false
	}
	a.place = suspects[0]
	if math.Hypot(a.place.MarkHz-before.MarkHz, a.place.SpaceHz-before.SpaceHz) > steadyPeakHz {
		a.looks = 0
		return false
	}
	first := a.looks % looksPerRound * auditionsAtOnce
	turn := suspects[min(first, len(suspects)):min(first+auditionsAtOnce, len(suspects))]
	a.looks++
	return slices.ContainsFunc(turn, func(suspect modem.Settings) bool {
		_, merit := a.audition(suspect, start)
		return merit > 0
	})
}

// audition plays a receiver the latest audio since start. It returns the
// suspect as measured, and the merit of the copy.
func (a *auditioner) audition(suspect modem.Settings, start float64) (modem.Settings, float64) {
	strict := suspect
	strict.Design, strict.NoSquelch = modem.Best, false
	seconds := max(auditionBits/suspect.Baud, leastAuditionSeconds)
	receiver, audio, err := a.history.join(strict, max(start, a.history.now()-seconds))
	if err != nil {
		return suspect, 0
	}
	heard, played := proof{settings: suspect.WithDefaults()}, 0
	for second := range slices.Chunk(audio, int(a.history.rate)) {
		receiver.Receive(second, &heard)
		if played++; heard.isHopeless() || heard.chars == 0 && played >= leastAuditionSeconds {
			return suspect, 0
		}
	}
	if math.Abs(receiver.Status().Baud/suspect.Baud-1) > baudTolerance {
		return suspect, 0
	}
	suspect.MarkHz, suspect.SpaceHz = math.Round(heard.last.MarkHz), math.Round(heard.last.SpaceHz)
	suspect.StopBits = cmp.Or(suspect.StopBits, heard.stopBits())
	return suspect, heard.merit()
}
