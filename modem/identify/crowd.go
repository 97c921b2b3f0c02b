package identify

import (
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// crowdedRatio keeps two like signals from taking the last row in turns.
const crowdedRatio = 1.5

// A Skimmer owns a table with many rows, whose signals must be kept apart.

func (*Skimmer) collide(a, b modem.Settings) bool { return search.Collide(a, b) }

func (*Skimmer) powerToCapture(holder *track, _ sighting) float64 { return crowdedRatio * holder.power }

func (*Skimmer) started(*track) {}
func (*Skimmer) removed(*track) {}

// accepts goes by all that a track has caught up on. Of the many short trials
// that a fluttering carrier gets, one may pass by chance.
func (k *Skimmer) accepts(t *track) bool {
	chars := t.recent.all()
	isText := len(chars) > 0
	if t.settings.Mode == modem.CW {
		isText = readMorse(chars).isPlausible()
	} else if search.IsPSK(t.settings.Mode) {
		isText = !isRandomVaricode(chars, t.settings.PSKBaud())
	}
	return isText && !slices.ContainsFunc(k.table.tracks, t.isGhostOf)
}

func (k *Skimmer) admitted(t *track) {
	if k.found != nil {
		k.found(k.describe(t))
	}
}

func (k *Skimmer) print(char modem.Char, from *track, out modem.Sink) {
	if !k.isAnothers(from, retuned(from.settings, char.MarkHz, char.SpaceHz)) {
		char.Signal, char.MarkHz, char.SpaceHz = from.number, k.inInput(from, char.MarkHz), k.inInput(from, char.SpaceHz)
		out.Char(char)
	}
}

// isAnothers reports whether a track's receiver is on tones where another has its station,
// as it can be while its own pauses.
func (k *Skimmer) isAnothers(t *track, tones modem.Settings) bool {
	place := t.band.place(tones)
	return !sameSignal(t.settings, tones) && slices.ContainsFunc(k.table.tracks, func(other *track) bool {
		return other != t && sameSignal(other.place(), place) && sameSignal(other.latestPlace(), place)
	})
}

// stopImpostors ends the tracks that have gone over to a neighbour, and the ghosts
// that were found before their source. If a track's own station returns, it is found
// again and has its old number.
func (k *Skimmer) stopImpostors(out modem.Sink) {
	for _, t := range slices.Clone(k.table.tracks) {
		isNewSource := func(other *track) bool { return other.chosenAt == k.now() && t.isGhostOf(other) }
		if k.isAnothers(t, t.latest()) || t.chosenAt < k.now() && slices.ContainsFunc(k.table.tracks, isNewSource) {
			t.recent = recentChars{} // so that it is remembered at its own place
			k.table.stop(t, out)
		}
	}
}
