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
	cqPattern = regexp.MustCompile(`^(?:(?:CQ)+(?:DX|TEST|WW)?|TEST)$`)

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

func (w word) isTarget() bool {
	return targetPattern.MatchString(w.text) && !w.isCQ() && !w.isDE() && !w.isEnding()
}

// caller reports whether a call is that of the station that calls CQ here, and
// returns its latest copy in a CQ. One that has seemed to only once must also
// have done so more than any other.
func (ws words) caller(call string) (heard word, isCaller bool) {
	votes := map[string]float64{}
	for at, w := range ws {
		if vote := ws.vote(at); vote > 0 {
			votes[w.text] += vote
			if w.text == call {
				heard = w
			}
		}
	}
	for other, theirs := range votes {
		if !areAlike(other, call) && theirs >= votes[call] {
			return heard, false
		}
	}
	return heard, votes[call] >= 1
}

// vote is 1 for a call that follows a CQ. One that comes before it gets half,
// since it may be the last station's: TU B TEST.
func (ws words) vote(at int) float64 {
	switch {
	case ws[at].form == notACall || ws.isAddressed(at):
		return 0
	case ws.followsCQ(at):
		return 1
	case ws.precedesCQ(at):
		return 0.5
	}
	return 0
}

// isAddressed finds B in B DE A, and in B B 599.
func (ws words) isAddressed(at int) bool {
	next := ws.afterRepeats(at)
	if next == len(ws) || ws.startsOver(next) {
		return false
	}
	if ws[next].isDE() {
		return next+1 == len(ws) || !areAlike(ws[next+1].text, ws[at].text)
	}
	return slices.Contains([]string{"599", "5NN", "UR"}, ws[next].text)
}

// afterRepeats is the first word that is not the same call again in the same over.
func (ws words) afterRepeats(at int) int {
	next := at + 1
	for next < len(ws) && !ws.startsOver(next) && areAlike(ws[next].text, ws[at].text) {
		next++
	}
	return next
}

// precedesCQ finds A in A A TEST and TU A QRZ, if the over ends there.
func (ws words) precedesCQ(at int) bool {
	next := ws.afterRepeats(at)
	if next == len(ws) || ws.startsOver(next) || !ws[next].endsOver() {
		return false
	}
	return ws[next].text == "TEST" || next == at+1 && (ws[next].isCQ() || ws[next].isQRZ())
}

// followsCQ finds A in CQ CQ DX DE A A and QRZ DE A, reading backwards.
func (ws words) followsCQ(at int) bool {
	call := ws[at].text
	for !ws.startsOver(at) && areAlike(ws[at-1].text, call) {
		at--
	}
	if ws.startsOver(at) {
		return false
	}
	if !ws[at-1].isDE() {
		return ws.endsOpening(at-1, 1)
	}
	switch at -= 2; {
	case at < 0:
		return false
	case ws[at].endsOver():
		return ws[at].pause < breathSeconds && ws.endsOpening(at, 2)
	}
	return ws[at].isQRZ() || ws.endsOpening(at, 1)
}

// endsOpening reports whether a word is the last of such as CQ CQ POTA, with at
// least so many CQs. A lone CQ in mid-over does not open a call, but closes one.
func (ws words) endsOpening(at, least int) bool {
	for cqs, targets := 0, 0; ; at-- {
		switch w := ws[at]; {
		case w.isCQ() && (w.text != "TEST" || targets == 0): // after TEST comes the call, however garbled
			cqs++
			targets = 0
		case w.isTarget() && !w.isCQ() && targets < maxTargets:
			targets++
		default:
			return false
		}
		isFirst := ws.startsOver(at) || ws[at].startsLine
		if targets == 0 && (cqs > least || cqs == least && isFirst) {
			return true
		}
		if ws.startsOver(at) {
			return false
		}
	}
}
