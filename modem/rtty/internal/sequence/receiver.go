// Package sequence receives start-stop FSK by deciding whole sequences of
// characters, with the phase of the tones.
package sequence

import (
	"math"

	"markspace/modem"
	"markspace/uart8250"
)

const (
	hopSeconds       = 0.3
	lookAheadSeconds = 0.6
	holdSeconds      = 1.3
	patienceSeconds  = 1.65
	warmUpBits       = 50
	openEvidence     = 30
	rivalMargin      = 5
	hopsPerChallenge = 8
	memorySeconds    = 10
)

// A Receiver is a [modem.Receiver] and a [modem.Tracer].
type Receiver struct {
	settings modem.Settings
	rate     int // of the audio, Hz
	hop      int // samples of audio between decisions
	intoHop  int

	tape    tape
	excerpt excerpt
	scout   scout
	printer printer
	tracer  tracer

	current, rival *reading
	known          bool    // current has a sender
	open           bool    // the squelch
	lastHeard      float64 // seconds
	settled        float64 // seconds up to which all is printed or given up
	from           float64
	joined         bool
	unchallenged   int
	status         modem.Status
}

// New makes a Receiver for audio at rate Hz. The settings must have passed
// their check and have their defaults.
func New(s modem.Settings, rate int) *Receiver {
	shared := &search{format: uart8250.FormatOf(s)}
	r := &Receiver{
		settings: s,
		rate:     rate,
		hop:      int(hopSeconds * float64(rate)),
		tape:     newTape(s, rate),
		scout:    newScout(s),
		printer:  newPrinter(s),
		current:  newReading(s, shared),
		rival:    newReading(s, shared),
	}
	r.from = -2 / s.Baud
	r.settled = r.from
	return r
}

// Receive implements [modem.Receiver].
func (r *Receiver) Receive(samples []float32, out modem.Sink) {
	for len(samples) > 0 {
		taken := min(len(samples), r.hop-r.intoHop)
		r.tape.record(samples[:taken])
		samples = samples[taken:]
		if r.intoHop += taken; r.intoHop == r.hop {
			r.intoHop = 0
			r.decide(out, false)
		}
	}
}

// Flush implements [modem.Receiver].
func (r *Receiver) Flush(out modem.Sink) {
	r.tape.record(make([]float32, int(r.tape.delay()*float64(r.rate))))
	for r.decide(out, true) {
	}
}

// Status implements [modem.Receiver].
func (r *Receiver) Status() modem.Status { return r.status }

// decide reads the excerpt and prints what is old enough. It reports whether
// a transmission ended.
func (r *Receiver) decide(out modem.Sink, final bool) bool {
	now := r.tape.now()
	r.excerpt.cut(&r.tape, r.from, r.joined)
	r.known = r.known && now-r.lastHeard < memorySeconds
	c := r.current
	c.path.found = false
	if r.known {
		c.read(&r.excerpt)
	}
	r.unchallenged++
	if !r.open || !c.path.found || c.path.ended || len(c.path.chars) == 0 || r.unchallenged >= hopsPerChallenge {
		r.challenge(out)
		c = r.current
	}
	horizon := now - lookAheadSeconds
	if final {
		horizon = math.Inf(1)
	}
	if !c.path.found {
		r.open, r.status.Carrier = false, false
		r.settled = max(r.settled, now-patienceSeconds)
		r.from, r.joined = r.settled, false
		if r.tracer.point != nil {
			r.tracer.show(r.rival, min(now, max(r.settled, horizon-holdSeconds)), false)
		}
		return false
	}

	begin, end := c.grid.timeOf(c.path.begin), c.grid.timeOf(c.path.end)
	over := c.path.ended && end < horizon
	sure := c.path.evidence > openEvidence || r.settings.NoSquelch
	if sure && (over || final || now-begin > holdSeconds) {
		r.open = true
	}
	if sure || r.open {
		r.known, r.lastHeard = true, end
	}
	r.status = modem.Status{Carrier: (sure || r.open) && !c.path.ended}
	if r.open {
		r.print(c, horizon, out)
	}
	if r.tracer.point != nil && r.open {
		r.tracer.show(c, min(now, r.settled), true)
	}
	if sure || r.open {
		r.status.SNR, r.status.Baud = c.snr(), c.baud
		r.status.MarkHz, r.status.SpaceHz = r.settings.MarkHz+c.offsetHz[mark], r.settings.SpaceHz+c.offsetHz[space]
		c.fit(&r.excerpt)
	}
	switch {
	case over:
		r.open = false
		r.settled = max(r.settled, end)
		r.from, r.joined = end, false
	case r.open:
		r.join(c, min(horizon, now)-warmUpBits/c.baud)
	default:
		r.settled = max(r.settled, now-patienceSeconds)
		r.from, r.joined = r.settled, false
	}
	return over && end > r.excerpt.from
}

// join begins the next excerpt between two characters, shortly before a time.
func (r *Receiver) join(c *reading, at float64) {
	if at <= c.grid.timeOf(c.path.begin) {
		return
	}
	for _, char := range c.path.chars {
		if start := c.grid.timeOf(char.start); start <= at && at < c.charEnd(char) {
			at = start + c.gridError
			break
		}
	}
	r.from, r.joined = at, true
}

func (r *Receiver) challenge(out modem.Sink) {
	r.unchallenged = 0
	old, rival := r.current, r.rival
	if !r.scout.find(rival, &r.excerpt) {
		return
	}
	own := rival.levels
	if old.path.found {
		rival.noise, rival.usualTotal = old.noise, old.usualTotal
	}
	rival.read(&r.excerpt)
	rival.levels = own
	if old.path.found && rival.path.score < old.path.score+rivalMargin {
		return
	}
	if r.open && old.path.found && rival.path.found {
		r.print(old, rival.grid.timeOf(rival.path.begin), out)
	}
	r.current, r.rival = rival, old
}

// print prints the characters that are new and have ended by the horizon.
func (r *Receiver) print(c *reading, horizon float64, out modem.Sink) {
	for i, char := range c.path.chars {
		start := c.grid.timeOf(char.start)
		stop := start + float64(c.stopIndex+1)/c.baud
		if stop > horizon {
			break
		}
		if (start+stop)/2 > r.settled {
			r.printer.print(c, i, out)
			r.settled = stop
		}
	}
}
