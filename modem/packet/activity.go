package packet

import (
	"math"

	"markspace/modem/packet/internal/framing"
)

// Activity begins when the clock's strength has stayed above what is usual for noise
// by enough in all, which is Page's cumulative sum test: in a few blocks for a fair
// signal, and later for a faint one.
const (
	// noiseStrength is a little over the 0.35 that the loudest of the clock's
	// resonators averages on noise, which is nearly twice the RMS of each.
	noiseStrength = 0.42
	// onsetThreshold is what a faint signal, of strength 0.5, adds in eight blocks.
	onsetThreshold = 0.6
)

// Times, in blocks of the clock.
const (
	// lookBack is how long a weak signal may have gone unnoticed: three times the
	// memory of the clock's resonators, and a little more.
	lookBack = 48
	// hangTime bridges a dip of about half that memory.
	hangTime = 8
	// longestFade is the longest dip after which a frame may yet go on: 1.7 s at
	// 300 Bd, about a whole cycle of moderate fading.
	longestFade = 64
	// searchEvery sets the latency: 80 ms at 1200 Bd.
	searchEvery = 12
)

// A span is a stretch of time, in samples of the level.
type span struct{ from, to float64 }

// An activityDetector keeps track of where a signal is, and how much of it has been dealt with.
type activityDetector struct {
	bit, block, shortestFrame float64 // samples

	cusum      float32
	active     bool
	carrier    bool
	onset      float64 // when this signal was first noticed
	lastActive float64 // and when last
	leadFrom   float64 // when the carrier came on; zero once a frame has followed

	opened   float64 // no frame that is still to be found begins before this
	searched float64 // flags have been looked for up to here
}

func newActivityDetector(bit, block, shortestFrame float64) activityDetector {
	return activityDetector{bit: bit, block: block, shortestFrame: shortestFrame, lastActive: math.Inf(-1)}
}

// update takes in a block, and reports whether the signal has just ended.
func (a *activityDetector) update(now float64, strength float32, carrier bool) (ended bool) {
	a.cusum = max(0, min(onsetThreshold, a.cusum+strength-noiseStrength))
	if carrier || a.cusum == onsetThreshold {
		if !a.mayGoOn(now) {
			a.openAt(now - a.detectionDelay())
		}
		if !a.active {
			a.onset = now
		}
		a.lastActive = now
	}
	a.openAt(now - longestSpanBits*a.bit)

	if carrier && !a.carrier {
		a.leadFrom = now
	}
	active := now-a.lastActive <= hangTime*a.block
	ended = a.active && !active || a.carrier && !carrier
	a.active, a.carrier = active, carrier
	return ended
}

// takeLead returns how much preamble was heard before a frame that began at an
// instant. It is zero for all but the first frame of a carrier.
func (a *activityDetector) takeLead(start float64) (samples float64) {
	if a.leadFrom == 0 || a.leadFrom > start {
		return 0
	}
	samples, a.leadFrom = start-a.leadFrom+framing.IdleFlags*framing.FillBits*a.bit, 0
	return samples
}

// mayGoOn reports whether there was a signal so lately that it may only have faded.
func (a *activityDetector) mayGoOn(now float64) bool { return now-a.lastActive <= longestFade*a.block }

// detectionDelay is how long a new signal may have been there. If its flags raised
// the carrier while the clock showed little, it has only just begun.
func (a *activityDetector) detectionDelay() float64 {
	if a.cusum < onsetThreshold/2 {
		return a.block
	}
	return lookBack * a.block
}

// openAt notes that all before an instant has been dealt with.
func (a *activityDetector) openAt(instant float64) { a.opened = max(a.opened, instant) }

func (a *activityDetector) searchIsDue(now float64) bool {
	return a.active && now-a.searched >= searchEvery*a.block
}

// nextSearch returns the span in which flags are still to be looked for.
func (a *activityDetector) nextSearch(now float64) span {
	unseen := span{max(a.searched, a.opened), now}
	a.searched = now
	return unseen
}

// mayHoldFrame reports whether what is open has room for a frame, and signal
// that came after an instant.
func (a *activityDetector) mayHoldFrame(since float64) bool {
	return a.lastActive > since && a.lastActive-a.opened > a.shortestFrame
}

// activeForAFrame reports whether what is open has surely held a signal for as
// long as a frame lasts.
func (a *activityDetector) activeForAFrame() bool {
	return a.lastActive-max(a.onset, a.opened) > a.shortestFrame
}
