package levels

import (
	"slices"
	"time"

	"markspace/uart8250"
)

const (
	// scoreKept is the share of a score that outlasts a tick: it fades in 4 s.
	scoreKept = 1 - float64(tick)/float64(4*time.Second)

	// noiseScore is the least that a score can be, so that text is soon trusted
	// after any amount of noise. What a framer holds when it sinks so low is noise.
	noiseScore = -6

	// poorScore marks a character as probably wrong: about a bit did not fit.
	poorScore = -3

	breakCost = 2

	errorMemory  = 30 // characters over which the share of errors is taken
	timingMemory = 60 // edges over which the rate is measured
)

// A scoredChar is a character that a framer has found.
type scoredChar struct {
	uart8250.Char
	score       float64
	middle, end time.Duration
}

// A record is what a framer has found lately, and how well that fitted.
type record struct {
	score      float64
	waiting    []scoredChar // not yet printed, the oldest first
	noise      int          // how many of those have proved to be noise
	errorShare float64

	// Sums for a straight line through the edges' lateness against their place.
	placeTimesLateness, placeSquared float64
}

func (r *record) add(char scoredChar) {
	r.waiting = append(r.waiting, char)
	if r.score += char.score; r.score <= noiseScore {
		r.score, r.noise = noiseScore, len(r.waiting)
	}
	r.errorShare = ErrorShare(r.errorShare, char.FramingError || char.ParityError || char.score < poorScore)
}

// addBreak counts a character's time at space against the polarity. Only this
// tells the two apart in 7-bit text sent without gaps in 8-bit characters.
// Text that is waiting does not suffer: a box may fall to space when a signal ends.
func (r *record) addBreak() {
	if len(r.waiting) == 0 {
		r.score = max(r.score-breakCost, noiseScore)
	}
}

// ErrorShare brings a running share of errors up to date with one more character.
func ErrorShare(share float64, wrong bool) float64 {
	share -= share / errorMemory
	if wrong {
		share += 1.0 / errorMemory
	}
	return share
}

// age lets a tick pass, and drops the characters that will never be printed.
func (r *record) age(stale time.Duration, dropNoise bool) {
	r.score *= scoreKept
	if dropNoise {
		r.waiting = slices.Delete(r.waiting, 0, r.noise)
	}
	r.noise = 0
	r.forgetUntil(stale)
}

func (r *record) forgetUntil(until time.Duration) {
	count := 0
	for count < len(r.waiting) && r.waiting[count].middle < until {
		count++
	}
	r.waiting = slices.Delete(r.waiting, 0, count)
}

// trusted counts the waiting characters that may be printed. One that scores
// below par waits until better ones have made up for it, which the noise after
// a signal seldom does.
func (r *record) trusted(par float64) (count int) {
	var balance float64
	for i, char := range r.waiting {
		if balance += char.score - par; balance >= 0 {
			count, balance = i+1, 0
		}
	}
	return count
}

// addTiming notes that an edge so many bits after the start was late by so many bits.
func (r *record) addTiming(place int, lateness float64) {
	const kept = 1 - 1.0/timingMemory
	r.placeTimesLateness = kept*r.placeTimesLateness + float64(place)*lateness
	r.placeSquared = kept*r.placeSquared + float64(place*place)
}

// stretch is the share by which the sender's bits are longer than the framer's.
func (r *record) stretch() float64 {
	if r.placeSquared == 0 {
		return 0
	}
	return r.placeTimesLateness / r.placeSquared
}
