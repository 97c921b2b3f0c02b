package identify

import (
	"math"
	"slices"

	"markspace/internal/tones"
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
	if !k.isAnothers(from, tones.Retuned(from.settings, char.MarkHz, char.SpaceHz)) && !k.isDrowned(from, char) {
		char.Signal, char.MarkHz, char.SpaceHz = from.number, k.inInput(from, char.MarkHz), k.inInput(from, char.SpaceHz)
		out.Char(char)
	}
}

// isAnothers reports whether a track's receiver has left its station for tones where
// another track is copying one, as it can while its own pauses.
func (k *Skimmer) isAnothers(t *track, heard modem.Settings) bool {
	return !sameSignal(t.home, heard) && k.isCovered(t, heard, func(other *track) bool {
		return other.isCopying() && sameSignal(other.home, other.lastTones())
	})
}

// isDrowned reports whether a far stronger signal that lies across a track's own sent a
// character at the same time. The track's receiver was then misreading that one.
func (k *Skimmer) isDrowned(t *track, char modem.Char) bool {
	const sameTimeSeconds, strongerDB = 0.3, 6
	drowns := func(loud modem.Char) bool {
		return math.Abs(loud.Time-char.Time) < sameTimeSeconds && loud.SNR > char.SNR+strongerDB
	}
	return k.isCovered(t, t.home, func(other *track) bool { return slices.ContainsFunc(other.recent.all(), drowns) })
}

// isCovered reports whether another track that meets a condition lies across a tone that t has heard.
func (k *Skimmer) isCovered(t *track, heard modem.Settings, by func(*track) bool) bool {
	place := t.band.place(heard)
	return slices.ContainsFunc(k.table.tracks, func(other *track) bool {
		isNear := math.Abs(other.band.dialHz-t.band.dialHz) < t.band.rate // quick, and rules out most of wide I/Q
		return other != t && isNear && search.CoversATone(other.latestPlace(), place) && by(other)
	})
}

// stopImpostors ends the tracks that have gone over to a neighbour, and the ghosts
// that were found before their source. If a track's own station returns, it is found
// again and has its old number.
func (k *Skimmer) stopImpostors(out modem.Sink) {
	for _, t := range slices.Clone(k.table.tracks) {
		isNewSource := func(other *track) bool { return other.chosenAt == k.now() && t.isGhostOf(other) }
		if k.isAnothers(t, t.lastTones()) || t.chosenAt < k.now() && slices.ContainsFunc(k.table.tracks, isNewSource) {
			k.table.stop(t, out)
		}
	}
}
