package identify

import (
	"math"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// The first of several stations to be recognized need not be the loudest. The choice
	// stays open for two more searches, which come three seconds apart.
	settlingSeconds = 7

	// Another signal takes over if its power is this many times that of the one in
	// hand, which is -6, 3 and 10 dB. These are choices of behaviour, not measurements:
	pausedRatio   = 0.25 // that has probably ended. One that is weaker still was there all along
	settlingRatio = 2    // that was chosen just now, and is of the same mode
	morseRatio    = 10   // if both are Morse, whose stations crowd a radio's passband
)

// In mode Auto the table of signals has one row, and the searcher owns it.

// powerToCapture takes the louder of two signals for the one that was tuned in,
// with the odds on the side of the one in hand.
func (s *searcher) powerToCapture(holder *track, signal sighting) float64 {
	own, now := holder.settings, s.history.now()
	isSettling := holder.lastSeen == now && now-holder.chosenAt < settlingSeconds
	switch {
	case holder.quietSeconds() > goneSeconds:
		return 0
	case !holder.isCopying():
		return holder.power * pausedRatio
	case isSettling && signal.Mode == own.Mode && !search.Overlap(signal.Settings, own):
		return holder.power * settlingRatio
	case signal.Mode == modem.CW && own.Mode == modem.CW:
		return holder.power * morseRatio
	}
	return math.Inf(1)
}

func (*searcher) collide(a, b modem.Settings) bool { return search.Overlap(a, b) }

func (s *searcher) started(t *track)  { s.tracer.show(t.Receiver, t.start) }
func (*searcher) accepts(*track) bool { return true }
func (s *searcher) admitted(t *track) { s.announcer.announce(t.settings) }

func (s *searcher) removed(t *track) {
	s.tracer.hide(t.Receiver)
	s.printedUntil = t.lastChar
}

func (*searcher) print(char modem.Char, _ *track, out modem.Sink) { out.Char(char) }

// current is the signal in hand, or nil.
func (s *searcher) current() *track {
	if len(s.text.tracks) == 0 {
		return nil
	}
	return s.text.tracks[0]
}

func (s *searcher) isCopying() bool { return s.current() != nil && s.current().isCopying() }

// searchFrom is the time before which the audio is accounted for.
func (s *searcher) searchFrom() float64 {
	if current := s.current(); current != nil {
		return current.lastChar
	}
	return s.printedUntil
}

// accountsFor reports whether a tentative signal lies where text has just been copied.
func (s *searcher) accountsFor(signal search.Signal) bool {
	isFresh := s.isCopying() || s.history.now()-s.printedUntil < endedSeconds
	return signal.IsTentative() && isFresh && search.Overlap(signal.Settings, s.announcer.text)
}

// considerText takes what was found in the audio since start, and reports whether
// any of it is text that is now being copied.
func (s *searcher) considerText(signals []search.Signal, start float64, out modem.Sink) bool {
	var sightings []sighting
	for _, signal := range signals {
		if isText(signal) {
			sightings = append(sightings, sighting{signal, s.history, start, s.traffic.replayFrom(signal.Settings, start)})
		}
	}
	if s.onlyNames && len(sightings) > 0 {
		s.announcer.announce(sightings[0].Settings)
		return true
	}
	return s.text.consider(sightings, out)
}
