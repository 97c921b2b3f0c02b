// Package spots picks out, from the text of many signals, the call signs of the
// stations that call CQ.
//
// One false spot is worse than ten missed, so a word passes four tests: it has
// the form of a call sign (callsign.go), it stands where a CQ has its sender
// (calling.go), it has been copied more often than any spelling like it
// (evidence.go), and it is not the ghost of a stronger signal.
package spots

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"markspace/modem"
)

const (
	// RespotSeconds must pass before a call is spotted again, on any frequency.
	RespotSeconds = 600

	// idleSeconds without a character end an over. A receiver may hold one
	// back for a second or two, and slow Morse needs as long to send one.
	idleSeconds = 4

	// sameChannelHz is how far apart two readings of one station may be: the two tones of RTTY, and some drift.
	sameChannelHz = 250

	// Past these limits the oldest is forgotten. A skimmer has 256 signals at once.
	maxSignals = 1024
	maxSpots   = 10_000
)

// A Spot is a station that was heard to call CQ.
type Spot struct {
	Call   string // capitals, figures and strokes
	Hz     float64
	Mode   modem.Mode
	SNR    float64 // dB, in 3 kHz
	WPM    float64 // as measured, in CW only
	Baud   float64 // in the other modes
	Time   float64 // seconds into the input
	Signal int     // as in [modem.Char]
}

// A Spotter makes Spots. Its zero value is ready for use.
type Spotter struct {
	now     float64       // seconds of input
	signals []*transcript // by rising number
	spotted []Spot        // lately, the oldest first
}

// Char takes a character, the radio frequency on which it was heard and, unless
// it is Morse, its rate. It returns the spots that this completes, mostly none.
func (s *Spotter) Char(char modem.Char, hz, baud float64) []Spot {
	if char.Mode == modem.NAVTEX {
		return nil // coast stations name ships, and call nobody
	}
	t := s.transcriptOf(char.Signal)
	if t.open.text == "" || strings.TrimSpace(char.Text) != "" { // a teleprinter that idles says nothing
		t.lastArrival = max(s.now, char.Time)
	}
	if t.add(char, hz, baud) {
		return s.review(nil, t)
	}
	return nil
}

// Advance tells how many seconds of input there have been, so that an over's
// last word counts without waiting for the next. Once a second is often enough.
func (s *Spotter) Advance(seconds float64) []Spot {
	s.now = seconds
	s.signals = slices.DeleteFunc(s.signals, func(t *transcript) bool { return seconds-t.lastArrival > memorySeconds && t.open.text == "" })
	return s.endOvers(seconds - idleSeconds)
}

// Flush tells that the input has ended.
func (s *Spotter) Flush() []Spot { return s.endOvers(math.Inf(1)) }

func (s *Spotter) endOvers(silentSince float64) (found []Spot) {
	for _, t := range s.signals {
		if t.lastArrival <= silentSince && t.endOver() {
			found = s.review(found, t)
		}
	}
	return found
}

func (s *Spotter) transcriptOf(signal int) *transcript {
	at, known := slices.BinarySearchFunc(s.signals, signal, func(t *transcript, n int) int { return cmp.Compare(t.signal, n) })
	if known {
		return s.signals[at]
	}
	added := &transcript{signal: signal}
	if len(s.signals) == maxSignals {
		stalest := slices.MinFunc(s.signals, func(a, b *transcript) int { return cmp.Compare(a.lastArrival, b.lastArrival) })
		s.signals = slices.DeleteFunc(s.signals, func(t *transcript) bool { return t == stalest })
		return s.transcriptOf(signal)
	}
	s.signals = slices.Insert(s.signals, at, added)
	return added
}

// review judges the calls in a signal's last few words, each once its sender has
// stopped or gone on to something else.
func (s *Spotter) review(found []Spot, t *transcript) []Spot {
	const reviewed = 4 // a call sent three times, and what follows it
	newest := t.words[len(t.words)-1]
	for _, w := range t.words[max(0, len(t.words)-reviewed):] {
		if w.form == notACall || !newest.endsOver() && areAlike(w.text, newest.text) || s.isRepeat(w, newest.time) {
			continue
		}
		if heard, isCaller := t.words.caller(w.text); isCaller && t.words.confirm(w.text) && !s.isGhost(t, heard) {
			spot := Spot{Call: w.text, Hz: heard.hz, Mode: heard.mode, SNR: heard.snr, WPM: heard.wpm, Baud: heard.baud, Time: newest.time, Signal: t.signal}
			s.remember(spot)
			found = append(found, spot)
		}
	}
	return found
}

// isRepeat reports whether the call has been spotted lately, or one so like it
// on the same channel that either is a bad copy of the other.
func (s *Spotter) isRepeat(w word, now float64) bool {
	return slices.ContainsFunc(s.spotted, func(old Spot) bool {
		return now-old.Time < RespotSeconds && (old.Call == w.text || math.Abs(old.Hz-w.hz) < sameChannelHz && areAlike(old.Call, w.text))
	})
}

func (s *Spotter) remember(spot Spot) {
	// Signals are copied with different delays, so their times are not quite in order.
	for len(s.spotted) >= maxSpots || len(s.spotted) > 0 && spot.Time-s.spotted[0].Time > 2*RespotSeconds {
		s.spotted = s.spotted[1:]
	}
	s.spotted = append(s.spotted, spot)
}

// isGhost reports whether a stronger signal said much the same at the same
// moment, as the source of an image, a harmonic or key clicks does.
func (s *Spotter) isGhost(t *transcript, heard word) bool {
	const (
		sameMoment = 0.3 // seconds: a character or so
		farAbove   = 15  // dB; even a poor mixer's image is further down
	)
	isSource := func(w word) bool {
		return math.Abs(w.time-heard.time) < sameMoment &&
			(w.text == heard.text && w.snr > heard.snr || w.snr > heard.snr+farAbove && areAlike(w.text, heard.text))
	}
	return slices.ContainsFunc(s.signals, func(other *transcript) bool {
		return other != t && (isSource(other.open) || slices.ContainsFunc(other.words, isSource))
	})
}
