package sequence

import (
	"math"

	"markspace/modem"
)

// endOfInput is the horizon when no more will be heard.
var endOfInput = math.Inf(1)

// decide reads the tape from the bookmark on, prints what ended before the
// horizon, learns from it and moves the bookmark. It reports whether it only
// passed over a scrap of something that was not teletype.
func (r *Receiver) decide(horizon float64, out modem.Sink) (scrap bool) {
	r.readTape(horizon, out)
	c, now := r.current, r.tape.now()
	heard := c.convinces(r.open) || c.path.found && r.settings.NoSquelch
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
		r.bookmark = c.bookmarkBefore(max(horizon, r.settled-rereadSeconds) - clearWarmUpBits/c.baud)
	case r.open:
		r.bookmark = c.bookmarkBefore(horizon - warmUpBits/c.baud)
	default:
		r.giveUpTo(max(r.from, now-patienceSeconds))
	}
	r.followDrift()
	return over && !heard
}

// preview prints what a strong signal has sent since the last decision. It
// halves the delay for the price of a search, which is low for such a signal.
func (r *Receiver) preview(out modem.Sink) {
	const strongContrast = 50 // about -1 dB at 45.45 Bd
	c := r.current
	if !r.open || !c.keysCleanly(strongContrast) {
		return
	}
	r.sieve.load(&r.tape, false)
	c.cut(&r.source)
	if c.read(); c.convinces(true) && c.mayHurry() {
		r.print(c, r.settled, true, out)
	}
}

// learn fits the sender to whatever may be a signal, and reports what is heard.
func (r *Receiver) learn(heard bool) {
	c := r.current
	if heard {
		r.known, r.lastHeard = true, c.end()
	} else {
		r.printer.absent += hopSeconds
	}
	if heard || c.path.standsOut() {
		c.fit()
	} else {
		c.driftHz = 0
	}

	r.status = modem.Status{MarkHz: r.settings.MarkHz, SpaceHz: r.settings.SpaceHz, Baud: r.settings.Baud}
	if r.known {
		r.status.MarkHz, r.status.SpaceHz, r.status.Baud = c.toneHz(mark), c.toneHz(space), c.baud
	}
	if heard && c.path.standsOut() && !c.path.ended {
		r.status.Carrier, r.status.SNR, r.lastCarrier = true, c.snr(), r.tape.now()
	}
}

// readTape leaves the best reading in current.
func (r *Receiver) readTape(horizon float64, out modem.Sink) {
	r.hopsSinceScouting++
	if r.hopsDisturbed++; !r.current.disturbed() {
		r.hopsDisturbed = 0
	}
	scouting := r.hopsSinceScouting >= r.hopsBetweenScouting() || horizon == endOfInput
	r.sieve.load(&r.tape, scouting)

	r.known = r.known && r.tape.now()-r.lastHeard < memorySeconds
	r.current.path.found = false
	if r.known {
		r.current.cut(&r.source)
		r.current.read()
	}
	if !scouting {
		return
	}
	r.hopsSinceScouting = 0
	if r.rival.scout(&r.source, &r.scanner) && r.rival.beats(r.current) {
		r.handOver(out)
	}
	if c := r.current; c.mayBeCovered() || !c.path.standsOut() && r.rival.excerpt.lopsided() {
		for lone := range tone(2) {
			if r.rival.scoutAlone(&r.source, &r.scanner, lone) && r.rival.beats(r.current) {
				r.handOver(out)
			}
		}
	}
}

// hopsBetweenScouting spends the more on looking for another sender, the less
// the present one explains.
func (r *Receiver) hopsBetweenScouting() int {
	const whenOpening, whenLost, whenWeak, whenClear = 1, 2, 8, 32
	const onsetHops = 3 // after which a disturbance is taken for the path's own echo
	switch p := &r.current.path; {
	case !r.open && p.standsOut(), r.hopsDisturbed > 0 && r.hopsDisturbed <= onsetHops:
		return whenOpening
	case !r.open || !p.standsOut() || p.ended || len(p.chars) == 0 || r.current.young():
		return whenLost
	case r.current.isClear() && r.hopsDisturbed == 0:
		return whenClear
	}
	return whenWeak
}

// handOver follows the rival, after printing what came before it began.
func (r *Receiver) handOver(out modem.Sink) {
	if r.open && r.current.path.found {
		r.print(r.current, r.rival.begin(), false, out)
	}
	if r.open && r.current.path.standsOut() {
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
		if early && !(hurry && c.isComplete(char)) {
			break
		}
		doubts := newDoubts(c, char)
		if early && !doubts.sure() {
			break
		}
		r.printer.print(&doubts, c.path.chars[i+1:], out)
		r.settled = stop
		c.printed++
	}
	r.tracer.show(c, min(max(horizon, r.settled), c.end()), true)
}

// giveUpTo stops looking at what came before a time.
func (r *Receiver) giveUpTo(time float64) {
	r.bookmark = bookmark{from: time}
	r.tracer.show(r.rival, time, false)
}

// followDrift moves the channels after a sender that is leaving the pull-in
// range, and home again when it has gone.
func (r *Receiver) followDrift() {
	const farthestHz, leastMoveHz = 500, 5 // so as not to wander off, nor to fidget
	wanted := r.tape.centreHz
	if r.tape.now()-r.lastCarrier > memorySeconds {
		wanted = 0
	} else if r.status.Carrier && !r.settings.NoAFC {
		offsetHz, pullIn := (r.current.offsetHz[mark]+r.current.offsetHz[space])/2, pullInHz(r.settings)
		wanted = clamp(clamp(wanted, offsetHz-pullIn, offsetHz+pullIn), -farthestHz, farthestHz)
	}
	if math.Abs(wanted-r.tape.centreHz) >= leastMoveHz {
		r.tape.retune(wanted)
	}
}
