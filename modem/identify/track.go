package identify

import (
	"math"

	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// After endedSeconds without a sign of life a signal has probably ended, as no
// gap between words is that long, and after goneSeconds surely.
const endedSeconds, goneSeconds = 3, 8

// mostDriftHz from one character to the next is drift, or the error of measuring.
const mostDriftHz = 12

// A sighting is a signal that a search has found in one band's audio.
type sighting struct {
	search.Signal
	band     *history
	start    float64 // of the audio that was searched, seconds
	earliest float64 // that the signal can have begun, seconds
}

func (s sighting) place() modem.Settings { return s.band.place(s.Settings) }

// A track is one row of the table of signals: a receiver that follows one station.
// It touches nothing outside itself, so all tracks can listen at once.
type track struct {
	*replayed
	band   *history
	number int // zero until it has been announced
	power  float64
	home   modem.Settings // follows the station's drift, but not the receiver's jumps to others

	missed  []float32    // the audio that it has still to catch up on
	pending []modem.Char // decoded, and not yet handed over
	recent  recentChars

	chosenAt   float64        // seconds
	lastChar   float64        // the time of its last character, seconds
	lastAlive  float64        // of the last sign of life
	lastSeen   float64        // at which the search last recognized it
	challenger modem.Settings // what the last search saw in its place
}

// newTrack starts a receiver on a signal from a time on. It fails where no
// receiver can work, such as at half the sample rate.
func newTrack(signal sighting, from float64) (*track, error) {
	joined, missed, err := signal.band.join(signal.Settings, from)
	now := signal.band.now()
	return &track{
		replayed: joined, band: signal.band, power: signal.Power, home: signal.Settings, missed: missed,
		chosenAt: now, lastChar: joined.start, lastAlive: now, lastSeen: now,
	}, err
}

func (t *track) hear(audio []float32) {
	t.replay(audio, t)
	if t.Status().Carrier {
		t.lastAlive = t.band.now()
	} else if t.settings.Mode == modem.CW { // its carrier was only the squelch's hang time
		t.lastAlive = max(t.lastChar, t.lastSeen)
	}
}

// Char takes what the receiver has decoded.
func (t *track) Char(char modem.Char) {
	char.Time = t.trueTime(char.Time)
	if !t.settings.NoSquelch || t.Status().Carrier {
		t.lastChar, t.lastAlive = char.Time, max(t.lastAlive, char.Time)
	}
	t.pending = append(t.pending, char)
	t.recent.add(char)
	if heard := tones.Retuned(t.home, char.MarkHz, char.SpaceHz); math.Abs(tones.CentreHz(heard)-tones.CentreHz(t.home)) < mostDriftHz {
		t.home = heard
	}
}

// Frame is never called, as text receivers make none.
func (t *track) Frame(modem.Frame) {}

func (t *track) quietSeconds() float64 { return t.band.now() - t.lastAlive }
func (t *track) isCopying() bool       { return t.quietSeconds() < endedSeconds }

// place is where the signal was found, and latestPlace where it has drifted to.
func (t *track) place() modem.Settings       { return t.band.place(t.settings) }
func (t *track) latestPlace() modem.Settings { return t.band.place(t.home) }

// lastTones are its settings, with the tones of its last character.
func (t *track) lastTones() modem.Settings {
	if last, ok := t.recent.last(); ok {
		return tones.Retuned(t.settings, last.MarkHz, last.SpaceHz)
	}
	return t.home
}

// isOn reports whether the receiver is on a signal, which may have been found in another band.
func (t *track) isOn(signal sighting) bool {
	heard := tones.Moved(signal.Settings, signal.band.dialHz-t.band.dialHz)
	if t.band.isSkimmed && !t.Status().Carrier { // it may have found tones that it cannot copy
		return sameSignal(t.home, heard)
	}
	return receives(t, t.settings, heard)
}

// see takes a sighting of the track's own signal.
func (t *track) see(signal sighting) {
	markHz, spaceHz := tones.Of(tones.Moved(signal.Settings, signal.band.dialHz-t.band.dialHz))
	t.power, t.home, t.challenger = signal.Power, tones.Retuned(t.home, markHz, spaceHz), modem.Settings{}
	t.lastSeen, t.lastAlive = t.band.now(), t.band.now()
}

// isReplacedBy takes a signal that stands where the track's stood, and of which its
// receiver may make something. To overrule one that is copying takes two searches.
func (t *track) isReplacedBy(other modem.Settings) bool {
	again := sameSignal(t.challenger, other)
	t.challenger = other
	return again || !t.Status().Carrier
}
