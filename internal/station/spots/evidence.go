package spots

import (
	"slices"
	"strings"

	"markspace/internal/base/levenshtein"
	"markspace/internal/station/modes"
	"markspace/modem"
)

// What a copy of a call weighs. On fading paths from -9 dB up, one clean copy in fifteen
// was wrong in Morse, and far fewer in the other modes; of the poor ones, about half.
const (
	cleanCopy = 5
	fairCopy  = 4
	poorCopy  = 2

	// enough is two clean copies. Two fair ones are now and then the same garble.
	enough = 2 * cleanCopy

	// thirdCopy is a bonus, since the same garble hardly ever comes three times.
	thirdCopy = 2
)

const (
	// cleanMorseSNR is asked for as well as confidence, since the receiver is as
	// sure of what a fade has left of a letter as of a whole one.
	cleanMorseSNR = 8 // dB

	// flawlessKeywords show that the path is good, and make a fair copy clean: CQ CQ DE A A K.
	flawlessKeywords = 4
)

// confirm reports whether a call has been copied enough, beyond the best of the
// other calls that it may be a bad copy of.
func (ws words) confirm(call string) bool {
	weights, copies, seenToEnd := map[string]int{}, 0, false
	for at, w := range ws {
		if w.form != notACall && areAlike(w.text, call) {
			weights[w.text] += ws.weight(at)
		}
		if w.text == call {
			copies, seenToEnd = copies+1, seenToEnd || !w.endsOver()
			for _, whole := range ws.rejoined(at) {
				weights[whole] += ws.weight(at)
			}
		}
	}
	own, rival := weights[call], 0
	for text, weight := range weights {
		if weight <= cleanCopy { // a spelling met once is most likely the bad copy
			weight /= 2
		}
		if text != call {
			rival = max(rival, weight)
		}
	}
	if !seenToEnd { // each copy may have been cut short by a fade
		rival += cleanCopy
	}
	if copies > 2 {
		own += thirdCopy
	}
	return own-rival >= enough
}

// rejoined lists the calls that a word makes with a scrap beside it, which a
// lost dot or an uneven fist may have parted from it.
func (ws words) rejoined(at int) (calls []string) {
	if !ws.startsOver(at) && !ws[at-1].isKeyword() {
		calls = append(calls, ws[at-1].text+ws[at].text)
	}
	if next := at + 1; next < len(ws) && !ws.startsOver(next) {
		isBetweenCopies := next+1 < len(ws) && !ws.startsOver(next+1) && ws[next+1].text == ws[at].text
		if whole := ws[at].text + ws[next].text; isBetweenCopies { // even a K; it casts doubt on both
			calls = append(calls, whole, whole)
		} else if !ws[next].isKeyword() {
			calls = append(calls, whole)
		}
	}
	return slices.DeleteFunc(calls, func(text string) bool { return formOf(text) != usualCall })
}

// weight goes by the word's worst character.
func (ws words) weight(at int) int {
	w := ws[at]
	clean, fair := modes.Of(w.mode).Confidences()
	switch {
	case w.confidence >= clean && (w.mode != modem.CW || w.snr >= cleanMorseSNR),
		w.confidence >= fair && ws.flawlessAround(at) >= flawlessKeywords:
		return cleanCopy
	case w.confidence >= fair && w.form == usualCall:
		return fairCopy
	}
	return poorCopy
}

// flawlessAround counts the keywords in a call's over, unless that has anything else but the call.
func (ws words) flawlessAround(at int) (keywords int) {
	first := at
	for !ws.startsOver(first) {
		first--
	}
	for _, w := range ws[first:] {
		if w.isKeyword() {
			keywords++
		} else if w.text != ws[at].text {
			return 0
		}
		if w.endsOver() {
			break
		}
	}
	return keywords
}

// areAlike reports whether one word may be a bad copy of the other: a part of
// it, or no more than two characters changed, lost or gained.
func areAlike(a, b string) bool {
	const shortest, maxEdits = 3, 2
	if len(a) > len(b) {
		a, b = b, a
	}
	return len(a) >= shortest && (strings.Contains(b, a) || len(b)-len(a) <= maxEdits && levenshtein.Distance(a, b) <= maxEdits)
}
