// Package levels reads teleprinter text from a two-level line whose rate and
// polarity may be unknown, such as the output of an FSK decoder box.
//
// Every likely format has a framer of its own, and all run side by side. Each
// cuts the line into the characters that fit it best, and scores how well they
// fit. The Decoder prints from the framer that leads. The framers keep their
// characters meanwhile, so nothing is lost while the lead is being settled.
package levels

import (
	"math"
	"time"

	"markspace/modem"
)

const (
	// tick is how often the framers are compared.
	tick = 25 * time.Millisecond

	// pause is a time without an edge after which the slowest framer has
	// decided everything. Then all rest until the next edge.
	pause = 700 * time.Millisecond

	// Scores are in edges that fell where they should; text gains about 2 a character.
	sureScore   = 12 // more than noise reaches
	sureLead    = 5  // over every framer that would read other text
	pausedScore = 4  // what a leader keeps over a pause: the next sender may differ

	// longestWait bounds the wait for a clear leader.
	longestWait = 3 * time.Second
)

// Status is what a Decoder makes of the line at one moment.
type Status struct {
	Locked     bool           // text is arriving
	Found      modem.Settings // Mode, Bits, Reverse and the nearest usual Baud of the last text, if any
	Baud       float64        // as measured
	ErrorShare float64        // of recent characters, 0 to 1
}

// A Decoder turns the times at which a line changes into text.
type Decoder struct {
	lanes    []*lane
	framers  []*framer
	settings modem.Settings
	printer  *Printer // for the leader's rate

	// The framers' clock stands still while they rest.
	now, rested time.Duration // of the input, and how much of that they have missed
	fed         time.Duration // on their clock: how far they have got,
	lastEdge    time.Duration // when the level last changed,
	printed     time.Duration // and where the last printed character ended
	high        bool

	leader  *framer // whose characters were printed last; nil at first
	running bool    // and that was since the last pause
}

// NewDecoder makes a Decoder that searches for whatever settings leave open:
// Baudot or ASCII, the rate, and the polarity. High is mark if normalOnly is
// set, and low is if settings say Reverse.
func NewDecoder(settings modem.Settings, normalOnly bool) (*Decoder, error) {
	if err := Check(settings); err != nil {
		return nil, err
	}
	d := &Decoder{lanes: lanesFor(settings, normalOnly), settings: settings}
	for _, lane := range d.lanes {
		d.framers = append(d.framers, lane.framers...)
	}
	return d, nil
}

// Hold says that the line has been at one level from the time of the last call
// until now, which counts from the start of the input.
func (d *Decoder) Hold(high bool, now time.Duration, out modem.Sink) {
	if now <= d.now {
		return
	}
	if high != d.high {
		d.feed(d.now - d.rested)
		d.high, d.lastEdge = high, d.fed
	}
	d.now = now
	for !d.paused() {
		next := d.fed.Truncate(tick) + tick
		if next > now-d.rested {
			return
		}
		d.feed(next)
		d.judge(out)
	}
	d.rested = now - d.fed
}

// Flush ends the input, or a stretch of it, and prints what was still being decided.
func (d *Decoder) Flush(out modem.Sink) {
	now := d.now
	d.feed(now - d.rested)
	for _, lane := range d.lanes {
		lane.guessedFrom = lane.cell
	}
	d.Hold(d.high, now+pause+tick, out) // as if the line had stayed where it was
	for _, lane := range d.lanes {
		lane.guessedFrom = math.MaxInt64
	}
	d.now, d.rested = now, now-d.fed
}

// Status tells what the Decoder makes of the line.
func (d *Decoder) Status() Status {
	if d.leader == nil {
		return Status{ErrorShare: d.best().errorShare}
	}
	bits := d.leader.format.Bits
	return Status{
		Locked:     d.leader.score > pausedScore && !d.paused(),
		Found:      modem.Settings{Mode: modeOf(bits), Baud: d.leader.usualBaud, Bits: bits, Reverse: d.leader.sign < 0},
		Baud:       d.leader.measuredBaud(),
		ErrorShare: d.leader.errorShare,
	}
}

func (d *Decoder) paused() bool { return d.fed-d.lastEdge >= pause }

func (d *Decoder) feed(until time.Duration) {
	for _, lane := range d.lanes {
		lane.hold(d.high, (until - d.fed).Seconds())
	}
	d.fed = until
}

// judge prints what has become certain.
func (d *Decoder) judge(out modem.Sink) {
	for _, framer := range d.framers {
		framer.rest(d.high, d.fed-d.lastEdge)
		framer.age(max(d.printed, d.fed-2*longestWait), !d.settings.NoSquelch)
	}
	best := d.best()
	overdue := len(best.waiting) > 0 && d.fed-best.waiting[0].end > longestWait
	sure := best.score >= sureScore && (overdue || d.lead(best) >= sureLead)
	switch {
	case d.settings.NoSquelch && (sure || overdue || d.paused()):
		d.print(best, len(best.waiting), out)
	case d.paused() && best.score > 0:
		d.print(best, best.trusted(poorScore), out) // no better ones will come
	case sure:
		d.print(best, best.trusted(0), out)
	}
	if d.paused() {
		d.endOver(pausedScore / max(best.score, pausedScore))
	}
}

// endOver lets the next sender start nearly afresh.
func (d *Decoder) endOver(scale float64) {
	d.running = false
	for _, framer := range d.framers {
		framer.score, framer.waiting = min(framer.score, framer.score*scale), framer.waiting[:0]
	}
}

// rank is a framer's score, with a bonus if it reads like the one being
// printed: once text runs, a rival has to lead clearly to stop it.
func (d *Decoder) rank(framer *framer) float64 {
	if d.running && framer.score >= sureScore && framer.readsLike(d.leader) {
		return framer.score + 2*sureLead
	}
	return framer.score
}

// best is the framer with the highest rank. While none has found anything, it
// is the last leader, or else the most usual format.
func (d *Decoder) best() *framer {
	best := d.leader
	if best == nil {
		best = d.framers[0]
	}
	for _, framer := range d.framers {
		if framer.score > 0 && d.rank(framer) > d.rank(best) {
			best = framer
		}
	}
	return best
}

// lead is how far a framer is ahead of all that would read other text.
func (d *Decoder) lead(best *framer) float64 {
	rival := math.Inf(-1)
	for _, framer := range d.framers {
		if !framer.readsLike(best) {
			rival = max(rival, d.rank(framer))
		}
	}
	return d.rank(best) - rival
}

func (d *Decoder) print(from *framer, count int, out modem.Sink) {
	if count > 0 && (d.leader == nil || !d.running && from.usualBaud != d.leader.usualBaud) {
		sender := d.settings
		sender.Baud = from.usualBaud
		d.printer = NewPrinter(sender)
	}
	for i, char := range from.waiting[:count] {
		var ahead [lookAhead]byte
		following := ahead[:0]
		for _, next := range from.waiting[i+1 : min(i+1+lookAhead, len(from.waiting))] {
			following = append(following, next.Code)
		}
		out.Char(d.printer.Print(char.Char, from.format.Bits, char.end+d.rested, following...))
		d.leader, d.running, d.printed = from, true, char.end
	}
	from.forgetUntil(d.printed)
}
