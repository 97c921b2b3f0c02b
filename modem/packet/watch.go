package packet

import "math"

// The watch wakes when the clock's strength has stayed above what is usual for
// noise by enough in all: in a few blocks for a fair signal, and later for a faint one.
const (
	noiseStrength  = 0.42
	wakingInterest = 0.6
)

// Times, in blocks of the clock.
const (
	// lookBack is how long a weak signal may have gone unnoticed.
	lookBack = 48
	// linger keeps the watch awake through a short dip.
	linger = 8
	// longestFade is the longest dip after which a frame may yet go on.
	longestFade = 64
	// scoutEvery sets the latency: 80 ms at 1200 Bd.
	scoutEvery = 12
)

// A span is a stretch of time, in samples of the level.
type span struct{ from, to float64 }

// A watch keeps track of where a signal is, and how much of it has been dealt with.
type watch struct {
	bit, block, shortestFrame float64 // samples

	interest float32
	awake    bool
	carrier  bool
	woke     float64 // when this signal was first noticed
	heard    float64 // and when last

	opened  float64 // no frame that is still to be found begins before this
	scouted float64 // flags have been looked for up to here
}

func newWatch(bit, block, shortestFrame float64) watch {
	return watch{bit: bit, block: block, shortestFrame: shortestFrame, heard: math.Inf(-1)}
}

// update takes in a block, and reports whether the signal has just ended.
func (w *watch) update(now float64, strength float32, carrier bool) (ended bool) {
	w.interest = max(0, min(wakingInterest, w.interest+strength-noiseStrength))
	if carrier || w.interest == wakingInterest {
		if now-w.heard > longestFade*w.block {
			w.openAt(now - w.unnoticed())
		}
		if !w.awake {
			w.woke = now
		}
		w.heard = now
	}
	w.openAt(now - longestSpanBits*w.bit)

	awake := now-w.heard <= linger*w.block
	ended = w.awake && !awake || w.carrier && !carrier
	w.awake, w.carrier = awake, carrier
	return ended
}

// unnoticed is how long a new signal may have been there. If its flags raised
// the carrier while the clock showed little, it has only just begun.
func (w *watch) unnoticed() float64 {
	if w.interest < wakingInterest/2 {
		return w.block
	}
	return lookBack * w.block
}

// openAt notes that all before an instant has been dealt with.
func (w *watch) openAt(instant float64) { w.opened = max(w.opened, instant) }

func (w *watch) scoutIsDue(now float64) bool {
	return w.awake && now-w.scouted >= scoutEvery*w.block
}

// nextScout returns the span in which flags are still to be looked for.
func (w *watch) nextScout(now float64) span {
	unseen := span{max(w.scouted, w.opened), now}
	w.scouted = now
	return unseen
}

// mayHoldFrame reports whether what is open has room for a frame, and signal
// that came after an instant.
func (w *watch) mayHoldFrame(since float64) bool {
	return w.heard > since && w.heard-w.opened > w.shortestFrame
}

// heardForLong reports whether what is open has surely held a signal for as
// long as a frame lasts.
func (w *watch) heardForLong() bool {
	return w.heard-max(w.woke, w.opened) > w.shortestFrame
}
