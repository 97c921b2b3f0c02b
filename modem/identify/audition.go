package identify

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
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

// An auditioner finds text that the search cannot read: through flutter, echoes,
// static or a carrier, or with distorted bits. The best receivers cope with
// those, but cost too much to search with. So they are tried only on a tone that
// pulses as PSK31 does, and on a pair of peaks that stays unexplained, a few
// formats of teletype at each look.
type auditioner struct {
	history *history
	place   modem.Settings // the first suspect of the last look
	looks   int            // at that place so far
}

// find tries what the finder suspects in the audio since start. Final says that
// there will be no more looks.
func (a *auditioner) find(finder *search.Finder, start float64, final bool) (modem.Settings, bool) {
	if suspect, ok := finder.PSK31Suspect(); ok {
		if measured, found := a.auditionPSK31(suspect, start); found {
			return measured, true
		}
	}
	return a.findTeletype(finder.Suspects(), start, final)
}

// auditionPSK31 plays a receiver the audio since start, and returns the suspect
// as measured if that prints text.
func (a *auditioner) auditionPSK31(suspect modem.Settings, start float64) (modem.Settings, bool) {
	receiver, audio, err := a.history.join(strictly(suspect), start)
	if err != nil {
		return suspect, false
	}
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	if !provesPSK31(heard.Chars) {
		return suspect, false
	}
	suspect.ToneHz = math.Round(heard.Chars[len(heard.Chars)/2].MarkHz)
	return suspect, true
}

// strictly are the settings with which a suspect is tried.
func strictly(suspect modem.Settings) modem.Settings {
	suspect.Design, suspect.NoSquelch = modem.Best, false
	return suspect
}

// findTeletype returns the suspect that its receiver copies best, if any does well.
func (a *auditioner) findTeletype(suspects []modem.Settings, start float64, final bool) (best modem.Settings, found bool) {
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
	seconds := max(auditionBits/suspect.Baud, leastAuditionSeconds)
	receiver, audio, err := a.history.join(strictly(suspect), max(start, a.history.now()-seconds))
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
