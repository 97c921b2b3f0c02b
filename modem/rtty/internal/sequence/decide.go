package sequence

import (
	"math"

	"markspace/modem"
)

// endOfInput is the horizon when no more will be heard.
var endOfInput = math.Inf(1)

// decide reads the window, prints what is sure or ended before the horizon,
// learns from it and moves the window on. It reports whether it only passed over
// a scrap of something that was not teletype.
func (r *Receiver) decide(horizon float64, out modem.Sink) (scrap bool) {
	r.readWindow(horizon, out)
	c, now := r.current, r.baseband.now()
	heard := c.passesSquelch(r.open) || c.path.found && r.settings.NoSquelch
	over := c.path.found && c.path.ended && c.end() < horizon
	r.open = heard && (r.open || over || c.isUnmistakable() || horizon+lookAheadSeconds-c.begin() > holdSeconds)

	if r.open {
		r.print(c, horizon, c.mayHurry(), out)
	}
	r.learn(heard)

	switch {
	case over:
		r.open = false
		c.fallSilent()
		r.giveUpTo(c.end())
	case horizon == endOfInput && r.open: // nothing is left to read
	case r.open && c.isClear():
		r.windowStart = c.startBefore(max(horizon, r.settled-rereadSeconds) - clearWarmUpBits/c.baud)
	case r.open:
		r.windowStart = c.startBefore(horizon - warmUpBits/c.baud)
	default:
		r.giveUpTo(max(r.from, now-patienceSeconds))
	}
	r.followDrift()
	return over && !heard
}

// learn fits the sender to whatever may be a signal, and reports what is heard.
func (r *Receiver) learn(heard bool) {
	c := r.current
	if heard {
		r.known, r.lastHeard = true, c.end()
	} else {
		r.printer.absent += hopSeconds
	}
	if heard || c.path.detected() {
		c.fit()
	} else {
		c.driftHz = 0
	}

	r.status = modem.Status{MarkHz: r.settings.MarkHz, SpaceHz: r.settings.SpaceHz, Baud: r.settings.Baud}
	if r.known {
		r.status.MarkHz, r.status.SpaceHz, r.status.Baud = c.toneHz(mark), c.toneHz(space), c.baud
	}
	if heard && c.path.detected() && !c.path.ended {
		r.status.Carrier, r.status.SNR, r.lastCarrier = true, c.snr(), r.baseband.now()
	}
}

// readWindow leaves the best reading in current.
func (r *Receiver) readWindow(horizon float64, out modem.Sink) {
	r.hopsSinceAcquiring++
	if r.hopsDisturbed++; !r.current.disturbed() {
		r.hopsDisturbed = 0
	}
	acquiring := r.hopsSinceAcquiring >= max(r.hopsBetweenAcquiring(), r.leastHopsAmongMany()) || horizon == endOfInput
	r.excisor.load(&r.baseband, acquiring)

	r.known = r.known && r.baseband.now()-r.lastHeard < memorySeconds
	r.current.path.found = false
	if r.known {
		r.current.cut(&r.source)
		r.current.read()
	}
	if !acquiring {
		return
	}
	r.hopsSinceAcquiring = 0
	if r.rival.acquire(&r.source, &r.scanner) && r.rival.beats(r.current) {
		r.handOver(out)
	}
	if c := r.current; c.mayBeCovered() || !c.path.detected() && r.rival.window.lopsided() {
		for lone := range tone(2) {
			if r.rival.acquireAlone(&r.source, &r.scanner, lone) && r.rival.beats(r.current) {
				r.handOver(out)
			}
		}
	}
}

// hopsBetweenAcquiring spends the more on looking for another sender, the less
// the present one explains.
func (r *Receiver) hopsBetweenAcquiring() int {
	// A lost sender is sought within lookAheadSeconds, before its text is given up.
	const whenOpening, whenLost, whenWeak, whenClear = 1, 2, 8, 32
	const onsetHops = 3 // after which a disturbance is taken for the path's own echo
	switch p := &r.current.path; {
	case !r.open && p.detected(), r.hopsDisturbed > 0 && r.hopsDisturbed <= onsetHops:
		return whenOpening
	case !r.open || !p.detected() || p.ended || len(p.chars) == 0 || r.current.isNew() || r.current.isMisframed():
		return whenLost
	case r.current.isClear() && r.hopsDisturbed == 0:
		return whenClear
	}
	return whenWeak
}

// leastHopsAmongMany is the pace of a receiver that is one of many, and knows its sender.
// Another is still found within patienceSeconds of a pause.
func (r *Receiver) leastHopsAmongMany() int {
	const whileCopying, inAPause = 8, 3
	switch p := &r.current.path; {
	case !r.isOneOfMany || !r.known:
		return 0
	case r.open && p.detected() && !p.ended && len(p.chars) > 0 && !r.current.isMisframed():
		return whileCopying
	}
	return inAPause
}

// handOver follows the rival, after printing what came before it began.
func (r *Receiver) handOver(out modem.Sink) {
	if r.open && r.current.path.found {
		r.print(r.current, r.rival.begin(), false, out)
	}
	if r.open && r.current.path.detected() {
		r.rival.printed = r.current.printed // the same transmission, better read
	}
	r.current, r.rival = r.rival, r.current
}

// print prints the characters that are new and have ended by the horizon. In a
// hurry it goes on past that, as far as they are beyond doubt.
func (r *Receiver) print(c *reading, horizon float64, hurry bool, out modem.Sink) {
	for i, char := range c.path.chars {
		start := c.grid.timeOf(char.start)
		stop := start + float64(c.stopIndex+1)/c.baud
		if (start+stop)/2 <= r.settled {
			continue
		}
		early := stop > horizon
		if early && (!hurry || !c.isComplete(char)) {
			break
		}
		soft := newSoftDecision(c, char)
		if early && !soft.sure() {
			break
		}
		r.printer.print(&soft, c.path.chars[i+1:], out)
		r.settled = stop
		c.printed++
	}
	r.tracer.show(c, min(max(horizon, r.settled), c.end()), true)
}

// giveUpTo stops looking at what came before a time.
func (r *Receiver) giveUpTo(time float64) {
	r.windowStart = windowStart{from: time}
	r.tracer.show(r.rival, time, false)
}

// followDrift moves the channels after a sender that is leaving the pull-in
// range, and home again when it has gone.
func (r *Receiver) followDrift() {
	const farthestHz, leastMoveHz = 500, 5 // so as not to wander off, nor to fidget
	wanted := r.baseband.centreHz
	if r.baseband.now()-r.lastCarrier > memorySeconds {
		wanted = 0
	} else if r.status.Carrier && !r.settings.NoAFC {
		offsetHz, pullIn := (r.current.offsetHz[mark]+r.current.offsetHz[space])/2, pullInHz(r.settings)
		wanted = clamp(clamp(wanted, offsetHz-pullIn, offsetHz+pullIn), -farthestHz, farthestHz)
	}
	if math.Abs(wanted-r.baseband.centreHz) >= leastMoveHz {
		r.baseband.retune(wanted)
	}
}
