package spots

import (
	"regexp"
	"slices"
)

// Those who answer a CQ do so on its frequency and within a word's gap, so one
// signal's text may be that of several senders:
//
//	CQ TEST A A CQ  B B  B 599 1  TU 599 7  TU A TEST  C C  CQ TEST A A
//
// Here B follows a CQ, and C stands before one, but only A has called.

var (
	cqPattern = regexp.MustCompile(`^(?:(?:CQ)+(?:DE|DX|TEST|WW)?|TEST)$`) // a hand on a key often leaves out the gaps

	// targetPattern is whom or what a CQ is for: DX, POTA, WW, 40M.
	targetPattern = regexp.MustCompile(`^(?:[A-Z]{2,8}|[0-9]{1,3}M?|B?PSK[0-9]*)$`)

	// endings hand over to the other station, or are said to it.
	endings = []string{"K", "KN", "KK", "AR", "BK", "SK", "PSE", "TU", "TNX", "QSL", "AGN", "UP", "73", "599", "5NN", "UR", "<AR>", "<KN>", "+"}
)

const (
	maxTargets = 3 // as in CQ ARRL RTTY ROUNDUP

	// breathSeconds is the longest that a sender is taken to stop between CQ CQ and DE.
	breathSeconds = 2
)

func (w word) isCQ() bool     { return cqPattern.MatchString(w.text) }
func (w word) isQRZ() bool    { return w.text == "QRZ" || w.text == "QRZ?" }
func (w word) isDE() bool     { return w.text == "DE" }
func (w word) isEnding() bool { return slices.Contains(endings, w.text) }

func (w word) isKeyword() bool { return w.isCQ() || w.isDE() || w.isEnding() }
func (w word) isTarget() bool  { return targetPattern.MatchString(w.text) && !w.isKeyword() }

// A claim is how strongly a word's place says that it names the caller.
type claim int

const (
	noClaim   claim = 0
	beforeCQ  claim = 1 // A TEST, but also TU B TEST, which corrects a call
	afterCQ   claim = 2 // CQ A, but also B in A CQ CQ B
	plainCall claim = 3 // an over that begins with CQ CQ or CQ TEST
)

// caller reports whether a call is that of a station that calls CQ here, and
// returns its latest copy in a CQ. Claims that are not plain must add up to more
// than any other station's; which of its own spellings is right is not asked here.
func (ws words) caller(call string) (heard word, isCaller bool) {
	claims, best := map[string]claim{}, noClaim
	for at, w := range ws {
		c := ws.claimOf(at)
		if claims[w.text] += c; c != noClaim && w.text == call {
			heard, best = w, max(best, c)
		}
	}
	for other, theirs := range claims {
		if !areAlike(other, call) && theirs >= claims[call] {
			return heard, best == plainCall
		}
	}
	return heard, claims[call] >= afterCQ
}

func (ws words) claimOf(at int) claim {
	if ws[at].form == notACall || ws.isAddressed(at) {
		return noClaim
	}
	opening := ws.claimByOpening(at)
	if opening == afterCQ && ws.isQuoted(at) {
		opening = noClaim
	}
	return max(opening, ws.claimByClosing(at))
}

// isQuoted finds A in I HEARD CQ CQ DE A A BUT: there is prose before the CQ and after the call.
func (ws words) isQuoted(at int) bool {
	isProse := func(w word) bool { return w.isTarget() && len(w.text) > 2 }
	next, first := ws.afterRepeats(at), at
	if next == len(ws) || ws.startsOver(next) || !isProse(ws[next]) {
		return false
	}
	for !ws.startsOver(first) && (!isProse(ws[first-1]) || !ws[first].isCQ()) {
		first--
	}
	return !ws.startsOver(first)
}

// isAddressed finds B in B DE A, B THIS IS A and B B 599.
func (ws words) isAddressed(at int) bool {
	next := ws.afterRepeats(at)
	if next == len(ws) || ws.startsOver(next) {
		return false
	}
	if ws[next].isDE() {
		return next+1 == len(ws) || !areAlike(ws[next+1].text, ws[at].text)
	}
	return slices.Contains([]string{"599", "5NN", "UR", "FROM", "FM", "THIS"}, ws[next].text)
}

// afterRepeats is the first word that is not the same call again in the same over.
func (ws words) afterRepeats(at int) int {
	next := at + 1
	for next < len(ws) && !ws.startsOver(next) && areAlike(ws[next].text, ws[at].text) {
		next++
	}
	return next
}

// claimByClosing finds A in A A TEST and TU A QRZ, if the over ends there.
func (ws words) claimByClosing(at int) claim {
	next := ws.afterRepeats(at)
	if next == len(ws) || ws.startsOver(next) || !ws[next].endsOver() {
		return noClaim
	}
	if ws[next].text == "TEST" || next == at+1 && (ws[next].isCQ() || ws[next].isQRZ()) {
		return beforeCQ
	}
	return noClaim
}

// claimByOpening finds the first good A in CQ CQ DX DE A A and QRZ DE A, reading backwards.
func (ws words) claimByOpening(at int) claim {
	for call := ws[at].text; !ws.startsOver(at) && ws[at-1].form == notACall && areAlike(ws[at-1].text, call); {
		at--
	}
	switch {
	case ws.startsOver(at):
		return noClaim
	case !ws[at-1].isDE():
		return ws.opening(at - 1)
	case at == 1:
		return noClaim
	}
	switch last := ws[at-2]; {
	case last.endsOver() && (last.pause > breathSeconds || ws.opening(at-2) != plainCall):
		return noClaim
	case last.isQRZ():
		return afterCQ
	}
	return ws.opening(at - 2)
}

// opening judges such as CQ CQ POTA, which ends at the given word. A lone CQ in
// mid-over does not open a call, but closes one.
func (ws words) opening(at int) claim {
	cqs := 0
	for targets := 0; ; at-- {
		switch w := ws[at]; {
		case w.isCQ() && (w.text != "TEST" || targets == 0): // after TEST comes the call, however garbled
			cqs, targets = cqs+1, 0
		case w.isTarget() && targets < maxTargets:
			targets++
		default:
			return openingInMidOver(cqs)
		}
		isFirst := targets == 0 && (ws.startsOver(at) || ws[at].startsLine)
		switch {
		case isFirst && cqs > 1:
			return plainCall
		case isFirst:
			return afterCQ
		case ws.startsOver(at):
			return openingInMidOver(cqs)
		}
	}
}

func openingInMidOver(cqs int) claim {
	if cqs > 1 {
		return afterCQ
	}
	return noClaim
}
