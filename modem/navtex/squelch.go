package navtex

import (
	"math"

	"markspace/modem"
	"markspace/modem/baudot"
)

const (
	// openNats of evidence, three flawless pairs, begin a transmission. After
	// that passNats let all that is held through.
	openNats, passNats = 14, 7
	// deepestNats bound what a fade can take away, and so what it takes to come back from one.
	deepestNats = -12
	// tollNats are paid by each pair, so that silence, which says nothing, ends a signal too.
	tollNats = 0.3

	// After so many pairs without enough evidence, the last good ones are printed,
	// the carrier is taken to be gone, and the lock is given up: 1, 2 and 5 seconds.
	doubtPairs, carrierPairs, lostPairs = 7, 14, 36
	// endAlphas in a row end a transmission. Senders give at least 14.
	endAlphas = 3

	// A character that is more likely wrong than right is lost.
	leastConfidence = 0.5
	// edgeConfidence is asked of the first character and the last, which have noise beside them.
	edgeConfidence = 0.95
	// Text that goes on after up to longestGapSeconds is taken for the same message.
	longestGapSeconds = 60
)

// A squelch holds the pairs of a lock back until there is evidence that the signal was still
// there, as a sequential test does. So a fade prints asterisks, and the end of a signal nothing.
type squelch struct {
	decoder  *baudot.Decoder
	disabled bool
	inputEnd float64 // seconds; no character is later

	held    []pair
	nats    float64 // since they last sufficed
	doubted int     // pairs since then
	isOpen  bool    // they have sufficed once in this lock
	alphas  int     // in a row
	latest  symbol  // of the pair that was taken last
	last    pair    // that was let through
}

func newSquelch(s modem.Settings) squelch {
	s.Alphabet, s.Unshift = modem.ITA2, modem.UnshiftOff // as the standard has it
	return squelch{
		decoder: baudot.NewDecoder(s), disabled: s.NoSquelch, inputEnd: math.Inf(1),
		held: make([]pair, 0, lostPairs), last: pair{symbol: alpha},
	}
}

func (q *squelch) hearsSignal() bool { return q.doubted < carrierPairs }
func (q *squelch) hasEnded() bool    { return q.doubted >= lostPairs || q.alphas >= endAlphas }

func (q *squelch) take(p pair, out modem.Sink) {
	if !q.isOpen {
		q.await(p, out)
		return
	}
	q.held, q.nats, q.doubted = append(q.held, p), max(q.nats+p.evidence-tollNats, deepestNats), q.doubted+1
	if q.nats == deepestNats && p.evidence < 0 && !q.disabled { // it may well be another mode
		q.held[len(q.held)-1].confidence = 0
	}
	if q.alphas++; p.symbol != alpha || p.confidence < edgeConfidence {
		q.alphas = 0
	}
	switch {
	case q.nats >= passNats:
		q.nats, q.doubted = 0, 0
		q.pass(len(q.held), out)
	case q.disabled:
		q.pass(len(q.held), out)
	case q.doubted == doubtPairs:
		q.passLikely(out)
	}
}

// await holds the pairs since the transmission may have begun.
func (q *squelch) await(p pair, out modem.Sink) {
	if p.symbol == phasing || len(q.held) == cap(q.held) {
		q.held = q.held[:0]
	}
	q.held, q.nats, q.latest = append(q.held, p), q.nats+p.novelty(q.latest)-tollNats, p.symbol
	switch {
	case q.nats < 0 || q.held[0].confidence < edgeConfidence:
		q.held, q.nats = q.held[:0], 0
	case q.nats >= openNats:
		q.nats, q.isOpen = 0, true
		q.pass(len(q.held), out)
	}
}

// close ends a lock.
func (q *squelch) close(out modem.Sink) {
	if q.isOpen {
		q.passLikely(out)
	}
	q.held, q.nats, q.doubted, q.alphas, q.isOpen = q.held[:0], 0, 0, 0, false
}

// passLikely lets through the pairs up to the last good one, unless those before it speak against the signal.
func (q *squelch) passLikely(out modem.Sink) {
	count, nats := 0, 0.0
	for i, p := range q.held {
		if nats += p.evidence - tollNats; nats > 0 && p.evidence > tollNats && p.confidence >= edgeConfidence {
			count = i + 1
		}
	}
	q.pass(count, out)
}

func (q *squelch) pass(count int, out modem.Sink) {
	for _, p := range q.held[:count] {
		if p.confidence < leastConfidence {
			p.symbol = q.last.symbol // what is lost is taken to be more of the same
		}
		if !p.symbol.isIdle() {
			q.print(p, out)
		}
		q.last = p
	}
	q.held = q.held[:copy(q.held, q.held[count:])]
}

func (q *squelch) print(p pair, out modem.Sink) {
	char := modem.Char{
		Time: min(p.end, q.inputEnd), Mode: modem.NAVTEX, Text: "*",
		SNR: p.status.SNR, MarkHz: p.status.MarkHz, SpaceHz: p.status.SpaceHz,
	}
	// Between two locks nobody has counted, so one asterisk stands for all that is missing.
	if gap := p.end - q.last.end; !q.last.symbol.isIdle() && gap*p.status.Baud > pairBits+charBits && gap < longestGapSeconds {
		out.Char(char)
	}
	if char.Confidence = p.confidence; p.confidence >= leastConfidence {
		shift := baudot.Letters
		if p.figures > 0.5 {
			shift = baudot.Figures
		}
		q.decoder.Decode(shift)
		char.Code, char.Text = byte(p.symbol), q.decoder.Decode(byte(p.symbol))
	}
	out.Char(char)
}
