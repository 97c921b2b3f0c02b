package skim

import (
	"time"

	"markspace/modem/identify"
)

const (
	// Loads are seconds of work for a second of input. Above fullLoad we count as falling
	// behind, since reading and tuning need time too. A cut aims at easyLoad.
	fullLoad, easyLoad = 0.8, 0.6

	// A cut comes once we are this many seconds behind: later than the burst in which a
	// signal is recognized, and well within the two seconds that any live source keeps.
	mostBehindSeconds = 0.75
	// lostSeconds is the longest that any source keeps; what is older cannot be caught up with.
	lostSeconds = 4

	// The load is measured for so many seconds of input before a cut, and before a rise.
	cutAfterSeconds, riseAfterSeconds = 0.5, 10
)

// A governor finds how many signals the processor can copy from a live input.
type governor struct {
	now   func() time.Time
	limit int

	behind      float64 // seconds
	work, input float64 // seconds of each since the limit was last judged
}

func newGovernor() *governor { return &governor{now: time.Now, limit: identify.MaxSignals} }

// measure times the work on so many seconds of input.
func (g *governor) measure(inputSeconds float64, work func()) {
	began := g.now()
	work()
	spent := g.now().Sub(began).Seconds()
	g.behind = min(max(0, g.behind+spent-fullLoad*inputSeconds), lostSeconds)
	g.work, g.input = g.work+spent, g.input+inputSeconds
}

// judge sets the limit, given how many signals are being copied and whether more are waiting.
func (g *governor) judge(signals int, isFull bool) {
	load := g.work / g.input
	switch {
	case g.behind > mostBehindSeconds && g.input >= cutAfterSeconds:
		if load > fullLoad { // else we are catching up, or easier times have hidden the load so far
			g.limit = max(1, int(float64(min(signals, g.limit))*max(0.5, easyLoad/load)))
		}
	case g.input < riseAfterSeconds:
		return
	case load < easyLoad && !isFull:
		g.limit = identify.MaxSignals
	case load < easyLoad:
		g.limit = min(g.limit+1+g.limit/4, identify.MaxSignals)
	}
	g.work, g.input = 0, 0
}
