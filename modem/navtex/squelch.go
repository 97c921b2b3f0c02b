package navtex

import (
	"math"

	"markspace/modem"
	"markspace/modem/baudot"
)

const (
	// passNats of evidence, two flawless pairs, let all that is held through.
	passNats = 7
	// deepestNats bound what a fade can take away, and so what it takes to come back from one.
	deepestNats = -12
	// tollNats are paid by each pair, so that silence, which says nothing, ends a signal too.
	tollNats = 0.3

	// After so many pairs without enough evidence, another timing is looked for,
	// the carrier is taken to be gone, and the lock is given up: 1, 2 and 5 seconds.
	doubtPairs, carrierPairs, lostPairs = 7, 14, 36

	// A character that is more likely wrong than right is lost.
	leastConfidence = 0.5
	// firstConfidence is asked of the first character, since noise lies before it.
	firstConfidence = 0.95
)

// A squelch holds the pairs of a lock back until there is evidence that the signal was
// still there: a sequential test. So a fade prints asterisks, and the end of a signal nothing.
type squelch struct {
	printer  printer
	disabled bool

	held        []pair
	nats        float64 // since they last sufficed
	doubted     int     // pairs since then
	sureUntil   float64 // seconds up to which acquisition has vouched for the signal
	passedUntil float64 // end of the last pair that was let through
	begun       bool    // this lock has had a good pair
}

func newSquelch(s modem.Settings) squelch {
	return squelch{printer: newPrinter(s), disabled: s.NoSquelch, held: make([]pair, 0, lostPairs)}
}

// open begins with a new lock.
func (q *squelch) open(sureUntil float64) {
	if q.hasLostSignal() {
		q.printer.decoder.Reset()
	}
	q.held, q.nats, q.doubted, q.sureUntil, q.begun = q.held[:0], 0, 0, sureUntil, false
}

func (q *squelch) isInDoubt() bool     { return q.doubted >= doubtPairs }
func (q *squelch) hearsSignal() bool   { return q.doubted < carrierPairs }
func (q *squelch) hasLostSignal() bool { return q.doubted >= lostPairs }

func (q *squelch) take(p pair, out modem.Sink) {
	isNew := p.end > q.passedUntil+charBits/p.status.Baud // a new lock may go back over what the last has printed
	q.begun = q.begun || isNew && p.evidence > 0 && p.confidence >= firstConfidence
	if q.begun {
		q.held = append(q.held, p)
	}
	q.nats = max(q.nats+p.evidence-tollNats, deepestNats)
	q.doubted++
	if q.nats >= passNats || p.end <= q.sureUntil {
		q.nats, q.doubted = 0, 0
	}
	if q.doubted == 0 || q.disabled {
		q.pass(len(q.held), out)
	} else if q.doubted == doubtPairs {
		q.passLikely(out)
	}
}

// passLikely lets through the pairs up to where the signal most likely ended.
func (q *squelch) passLikely(out modem.Sink) {
	count, nats, most := 0, 0.0, 0.0
	for i, p := range q.held {
		if nats += p.evidence - tollNats; nats > most && p.confidence >= firstConfidence {
			count, most = i+1, nats
		}
	}
	q.pass(count, out)
}

func (q *squelch) pass(count int, out modem.Sink) {
	for _, p := range q.held[:count] {
		q.printer.print(p, out)
		q.passedUntil = p.end
	}
	q.held = q.held[:copy(q.held, q.held[count:])]
}

// A printer turns pairs into characters.
type printer struct {
	decoder  *baudot.Decoder
	inputEnd float64 // seconds; no character is later
}

func newPrinter(s modem.Settings) printer {
	s.Alphabet, s.Unshift = modem.ITA2, modem.UnshiftOff // as the standard has it
	return printer{decoder: baudot.NewDecoder(s), inputEnd: math.Inf(1)}
}

func (t *printer) print(p pair, out modem.Sink) {
	char := modem.Char{
		Time: min(p.end, t.inputEnd), Mode: modem.NAVTEX, Confidence: p.confidence,
		SNR: p.status.SNR, MarkHz: p.status.MarkHz, SpaceHz: p.status.SpaceHz,
	}
	switch {
	case p.symbol.isIdle():
		return
	case p.confidence < leastConfidence:
		char.Text = "*"
	default:
		char.Code = byte(p.symbol)
		char.Text = t.decoder.Decode(char.Code)
	}
	out.Char(char)
}
