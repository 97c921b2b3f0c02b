package sequence

import "markspace/modem"

// Delay follows doubt. A character waits lookAheadSeconds for those after it to
// bear witness, unless nothing that they could say would change it.

// preview prints what a strong signal has sent since the last decision. It
// halves the delay for the price of a search, which is low for such a signal.
func (r *Receiver) preview(out modem.Sink) {
	const strongContrast = 50 // about -1 dB at 45.45 Bd
	c := r.current
	if !r.open || !c.keysCleanly(strongContrast) {
		return
	}
	r.excisor.load(&r.baseband, false)
	c.cut(&r.source)
	if c.read(); c.passesSquelch(true) && c.mayHurry() {
		r.print(c, r.settled, true, out)
	}
}

// mayHurry reports whether the fit is good enough to print by at once.
func (r *reading) mayHurry() bool {
	if r.isNew() {
		return r.keysCleanly(sureContrast)
	}
	return r.keysCleanly(loneContrast)
}

// isComplete reports whether a character has been heard to its stop, all
// survivors agree on it, and no interference has set in since it began.
func (r *reading) isComplete(c char) bool {
	return c.start < r.path.agreed && r.stopOf(c)+stepsPerBit <= r.grid.steps &&
		!r.lacksStop(c) && r.busyBits(r.segments[c.segment:]) == 0
}

// sure reports whether the character can do without a witness after it.
func (d *softDecision) sure() bool {
	const margin = 9 // odds of 8,000 to 1 against any one bit being wrong
	return d.best.word == d.char.word && d.runnerUp.odds < -margin
}

// agreement returns the first step at which a survivor parts from the best.
// Nothing that is heard later can change what comes before it.
func (s *search) agreement(best *hypothesis) int {
	agreed, bar := s.grid.steps, best.score-s.survivors.width
	if s.noSignal.score > bar {
		agreed = s.parting(best.trail, s.noSignal.trail)
	}
	for step := s.grid.steps; step < s.grid.steps+overhang; step++ {
		waiting := s.survivors.at(step)
		for i := range waiting {
			if waiting[i].score > bar {
				agreed = min(agreed, s.parting(best.trail, waiting[i].trail))
			}
		}
	}
	return agreed
}

// parting returns the start of the earliest character that only one of two
// trails has. The same word a little sooner or later is no difference.
func (s *search) parting(one, other int32) int {
	const slack = 2 // steps
	parted := s.grid.steps
	for one != other {
		a, b := s.events[one], s.events[other]
		if a.kind == eventChar && b.kind == eventChar && a.word == b.word && max(a.step-b.step, b.step-a.step) <= slack {
			one, other = a.before, b.before
			continue
		}
		if one < other { // events are logged in order of time
			a, other = b, one
		}
		if one = a.before; a.kind == eventChar {
			parted = min(parted, int(a.step))
		}
	}
	return parted
}
