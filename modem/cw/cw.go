// Package cw sends and receives Morse code, as Recommendation ITU-R M.1677-1
// defines it, at 5 to 50 words a minute.
//
// The best receiver sets no threshold. The tuner finds the pitch and removes a
// steady carrier. The meter weighs each sample by the noise around it. The
// search then finds the likeliest run of marks and gaps under a hidden
// semi-Markov model, with a lane for each speed; every path learns its
// sender's fist and strength as it goes. The lookout compares the letters of the
// leading path with what went on beside the channel, the squelch judges them,
// and the printer puts spaces between them.
//
// All scores are natural logarithms of probabilities, and costs their negatives.
package cw

import "markspace/modem"

// An interval is one of the five lengths of time that Morse is made of.
type interval int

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

	// The receivers work on ticks. At this rate, the shortest dot has six.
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
