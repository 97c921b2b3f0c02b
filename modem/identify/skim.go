package identify

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// Each second has one examination for every rowsPerExam of the table, which bounds its work.
	// A full band is then taken up within half of what the bands keep.
	rowsPerExam, leastExams = 8, 2
	// A signal may have been on the air for unseenSeconds before it showed in the
	// spectrum, and for longer if it began in a fade or where a track explained its peak.
	unseenSeconds = 3
	// usualExamSeconds hold two contest calls, or eight letters at 10 wpm. Every
	// other examination takes all that is kept, for slower Morse and for typing.
	usualExamSeconds = 10

	// A track explains its peaks for as long as they can stay in the spectrum, unless
	// its characters are in such doubt that it may be the wrong receiver.
	explainsSeconds, leastConfidence = goneSeconds, 0.6
	// A signal's power is held through its pauses, and falls by powerDecay a second: 3 dB in ten.
	powerDecay = 0.93
)

// An examination is the work on one band in one second.
type examination struct {
	*band
	known    []modem.Settings
	suspects []*search.Suspect
	found    []sighting
}

// search surveys every band, examines the suspects that are due and tells the table.
// Final says that no more input will come.
func (k *Skimmer) search(final bool, out modem.Sink) {
	exams := make([]examination, len(k.bands))
	k.eachBand(exams, func(e *examination, finder *search.Finder) {
		second, _ := e.since(k.now() - 1)
		e.known = k.knownIn(e.band)
		e.survey.Update(finder, second, k.now(), e.known)
	})
	k.surveyed++
	for _, t := range k.table.tracks {
		t.power = max(powerDecay*t.power, k.bandOf(t).survey.PowerOf(t.home))
	}
	k.chooseSuspects(exams, final)
	k.eachBand(exams, func(e *examination, finder *search.Finder) { e.run(finder, final) })

	var text []sighting
	for _, e := range exams {
		for _, signal := range e.found {
			if !signal.Mode.IsPacket() {
				text = append(text, signal)
			} else if k.packets != nil {
				k.packets.consider([]search.Signal{signal.Signal}, signal.start, out)
			}
		}
	}
	slices.SortStableFunc(text, func(a, b sighting) int { return cmp.Compare(b.Power, a.Power) })
	k.table.consider(text, out)
	k.stopImpostors(out)
}

func (k *Skimmer) eachBand(exams []examination, job func(*examination, *search.Finder)) {
	k.table.spread(len(exams), func(i int) {
		finder := k.finders.Take()
		defer k.finders.GiveBack(finder)
		exams[i].band = k.bands[i]
		job(&exams[i], finder)
	})
}

func (k *Skimmer) bandOf(t *track) *band {
	return k.bands[slices.IndexFunc(k.bands, func(b *band) bool { return b.history == t.band })]
}

// knownIn lists the signals that explain peaks of a band, in its own frequencies.
func (k *Skimmer) knownIn(b *band) (known []modem.Settings) {
	for _, t := range k.table.tracks {
		isNear := math.Abs(t.band.dialHz-b.dialHz) < leastBandRate/2
		if isNear && t.quietSeconds() < explainsSeconds && t.recent.meanConfidence() >= leastConfidence {
			known = append(known, tones.Moved(t.latestPlace(), -b.dialHz))
		}
	}
	return known
}

// chooseSuspects takes those that have waited longest, of those that could get a row.
func (k *Skimmer) chooseSuspects(exams []examination, final bool) {
	type choice struct {
		*search.Suspect
		exam *examination
	}
	var due []choice
	dueBy, leastPower := k.now(), 0.0
	if final {
		dueBy = math.Inf(1)
	}
	if k.IsFull() && len(k.table.tracks) >= k.table.limit && k.now()-k.table.fullAt < retireSeconds/2 {
		leastPower = k.powerToCapture(k.table.weakest(sighting{}), sighting{})
	}
	for i := range exams {
		for _, suspect := range exams[i].survey.Due(dueBy) {
			if suspect.Power() >= leastPower {
				due = append(due, choice{suspect, &exams[i]})
			}
		}
	}
	slices.SortStableFunc(due, func(a, b choice) int { return cmp.Or(cmp.Compare(a.Due, b.Due), cmp.Compare(b.Power(), a.Power())) })
	if !final {
		due = due[:min(len(due), max(k.table.limit/rowsPerExam, leastExams))]
	}
	for _, c := range due {
		c.exam.suspects = append(c.exam.suspects, c.Suspect)
	}
}

// run examines the suspects, the strongest first, so that a signal's other peaks need not be.
func (e *examination) run(finder *search.Finder, final bool) {
	slices.SortStableFunc(e.suspects, func(a, b *search.Suspect) int { return cmp.Compare(b.Power(), a.Power()) })
	var explained []modem.Settings
	for _, suspect := range e.suspects {
		from := suspect.Since - unseenSeconds
		if suspect.Tries%2 == 1 {
			from = max(from, e.now()-usualExamSeconds)
		}
		if !slices.ContainsFunc(explained, func(s modem.Settings) bool { return search.Covers(s, suspect.Hz()) }) {
			audio, start := e.since(from)
			try := func(candidate modem.Settings) (modem.Settings, bool) { return e.bestOf(start, candidate) }
			if signal, ok := finder.Examine(audio, e.survey, suspect, final, try); ok && !e.isKnownAs(signal.Settings) {
				explained, signal.Power = append(explained, signal.Settings), e.survey.PowerOf(signal.Settings)
				e.found = append(e.found, sighting{signal, e.history, start, suspect.Since - unseenSeconds - explainsSeconds})
			}
		}
		suspect.Postpone(e.now())
	}
}

// isKnownAs reports whether a signal shares a tone with one of its mode that is being copied
// well. It is then a sideband of hum, or a station that cannot be copied beside that one.
func (e *examination) isKnownAs(signal modem.Settings) bool {
	return slices.ContainsFunc(e.known, func(known modem.Settings) bool { return known.Mode == signal.Mode && search.Collide(known, signal) })
}
