// Package cw sends and receives Morse code, as Recommendation ITU-R M.1677-1
// defines it, at 5 to 50 words a minute.
//
// The best receiver sets no threshold. It works on ticks: complex samples of
// the audio around the given tone, some 250 a second.
//
//  1. The tuner finds the pitch, holds it against neighbours, and removes a steady carrier.
//  2. The gain control weighs each tick against the noise, and against the
//     signal's own level.
//  3. A Viterbi search finds the likeliest run of marks and gaps under a hidden
//     semi-Markov model, with a trellis for each speed. Every path estimates its
//     sender's fist and channel as it goes: per-survivor processing. Paths
//     that fall behind are dropped, and the rest share the letters of their past.
//  4. Guard bands on both sides of the channel show whether a letter is part of
//     some other sound, and the squelch weighs that with its strength and timing.
//  5. A letter is decided as soon as the surviving paths agree on it, and the
//     printer puts spaces between the words.
//
// All scores and odds are natural logarithms, and costs their negatives. A
// constant that has no derivation or source beside it is empirical, and is held
// in place by the signals of this package's tests.
package cw

import "markspace/modem"

// An interval is one of the five lengths of time that Morse is made of.
type interval uint8

const (
	dot interval = iota
	dash
	elementGap
	letterGap
	wordGap
	intervals
)

// dotsIn is the standard length of each interval.
var dotsIn = [intervals]float64{dot: 1, dash: 3, elementGap: 1, letterGap: 3, wordGap: 7}

const (
	slowestWPM = 5
	fastestWPM = 50

	// At this rate, the shortest dot has six ticks.
	leastTickRate = 250
)

// dotSeconds is the length of a dot: the standard word, PARIS, takes 50.
func dotSeconds(wpm float64) float64 { return 60 / (50 * wpm) }

// NewReceiver makes a Morse receiver for audio at rate Hz. It is also a
// [modem.Tracer].
func NewReceiver(s modem.Settings, rate int) (modem.Receiver, error) {
	s.Mode = modem.CW
	if err := s.Check(rate); err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	if s.Design == modem.Filter {
		return newFilterReceiver(s, float64(rate)), nil
	}
	return newBestReceiver(s, float64(rate)), nil
}
