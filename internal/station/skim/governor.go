package skim

import (
	"time"

	"markspace/modem/identify"
)

const (
	// Loads are seconds of work for a second of input. Above fullLoad we count as falling
	// behind, since reading and tuning need time too. A new limit aims at easyLoad.
	fullLoad, easyLoad = 0.8, 0.6

	// A cut comes once we are this many seconds behind: later than the burst in which a
	// signal is recognized, and well within what a live source keeps. That is 4 s for a
	// card, 2 s for rtl_tcp, and for UDP at 48 kHz 2 s in datagrams of 1 KiB.
	mostBehindSeconds = 0.75
	// lostSeconds is the longest that any source keeps; what is older cannot be caught up with.
	lostSeconds = 4

	// The load is measured for so many seconds of input before a cut, and before a rise.
	cutAfterSeconds, riseAfterSeconds = 0.2, 10
	// mostChange is the factor by which the limit moves at one time, as a load may be a passing one.
	mostChange = 2
)

// A governor finds how many signals the processor can copy from a live input.
type governor struct {
	now   func() time.Time
	limit int

	behind  float64 // seconds
	falling stretch // since we were last level, or were judged while behind
	lately  stretch // since the limit was last changed or confirmed
}

// A stretch is some seconds of input, and the seconds of work on them.
type stretch struct{ input, work float64 }

func (s *stretch) add(input, work float64) { s.input, s.work = s.input+input, s.work+work }
func (s *stretch) load() float64           { return s.work / s.input }

func newGovernor() *governor { return &governor{now: time.Now, limit: identify.MaxSignals} }

// measure times the work on so many seconds of input.
func (g *governor) measure(inputSeconds float64, work func()) {
	began := g.now()
	work()
	spent := g.now().Sub(began).Seconds()
	g.falling.add(inputSeconds, spent)
	g.lately.add(inputSeconds, spent)
	if g.behind = min(max(0, g.behind+spent-fullLoad*inputSeconds), lostSeconds); g.behind == 0 {
		g.falling = stretch{}
	}
}

// judge sets the limit, given how many signals are being copied and whether more are waiting.
func (g *governor) judge(signals int, isFull bool) {
	switch {
	case g.behind > mostBehindSeconds && g.falling.input >= cutAfterSeconds:
		if load := g.falling.load(); load > fullLoad { // else we are catching up
			g.limit = max(1, int(float64(min(signals, g.limit))*max(1.0/mostChange, easyLoad/load)))
		}
		g.falling, g.lately = stretch{}, stretch{}
	case g.lately.input >= riseAfterSeconds:
		if load := g.lately.load(); load < fullLoad && !isFull {
			g.limit = identify.MaxSignals
		} else if load < easyLoad {
			g.limit = min(1+int(float64(g.limit)*min(mostChange, easyLoad/load)), identify.MaxSignals)
		}
		g.lately = stretch{}
	}
}
