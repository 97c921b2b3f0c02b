package spots

import (
	"slices"
	"strings"

	"markspace/modem"
)

// What a copy of a call weighs. On fading paths from -9 dB up, no more than one
// clean copy in twenty was wrong, one fair copy in seven, and every other poor one.
const (
	cleanCopy = 5
	fairCopy  = 4
	poorCopy  = 2

	// enough is two clean copies. Two fair ones are now and then the same garble.
	enough = 2 * cleanCopy
)

// cleanMorseSNR is where a fade no longer swallows dots. The receiver is as
// sure of what is left of a letter as of a whole one.
const cleanMorseSNR = 8 // dB

// confirm reports whether a call has been copied enough, beyond the best of the
// other calls that it may be a bad copy of.
func (ws words) confirm(call string) bool {
	weights, seenToEnd := map[string]int{}, false
	for at, w := range ws {
		if w.form != notACall && areAlike(w.text, call) {
			weights[w.text] += w.weight()
		}
		if w.text == call {
			seenToEnd = seenToEnd || !w.endsOver()
			for _, whole := range ws.rejoined(at) {
				weights[whole] += w.weight()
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
	return own-rival >= enough
}

// rejoined lists the calls that a word makes with a scrap beside it, which a
// lost dot or an uneven fist may have parted from it.
func (ws words) rejoined(at int) (calls []string) {
	isScrap := func(w word) bool { return !w.isCQ() && !w.isDE() && !w.isEnding() }
	if !ws.startsOver(at) && isScrap(ws[at-1]) {
		calls = append(calls, ws[at-1].text+ws[at].text)
	}
	if next := at + 1; next < len(ws) && !ws.startsOver(next) {
		isBetweenCopies := next+1 < len(ws) && !ws.startsOver(next+1) && ws[next+1].text == ws[at].text
		if whole := ws[at].text + ws[next].text; isBetweenCopies { // even a K; it casts doubt on both
			calls = append(calls, whole, whole)
		} else if isScrap(ws[next]) {
			calls = append(calls, whole)
		}
	}
	return slices.DeleteFunc(calls, func(text string) bool { return formOf(text) != usualCall })
}

// weight goes by the word's worst character. Each receiver has its own scale of confidence.
func (w word) weight() int {
	clean, fair := 0.97, 0.9
	switch w.mode {
	case modem.CW:
		clean, fair = 0.9, 0.5
	case modem.PSK31, modem.QPSK31:
		clean, fair = 0.7, 0.5
	}
	switch {
	case w.confidence >= clean && (w.mode != modem.CW || w.snr >= cleanMorseSNR):
		return cleanCopy
	case w.confidence >= fair && w.form == usualCall:
		return fairCopy
	}
	return poorCopy
}

// areAlike reports whether one word may be a bad copy of the other: a part of
// it, or no more than two characters changed, lost or gained.
func areAlike(a, b string) bool {
	const shortest, maxEdits = 3, 2
	if len(a) > len(b) {
		a, b = b, a
	}
	return len(a) >= shortest && (strings.Contains(b, a) || len(b)-len(a) <= maxEdits && editDistance(a, b) <= maxEdits)
}

// editDistance is Levenshtein's, by bytes.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			changed := diagonal
			if a[i] != b[j] {
				changed++
			}
			diagonal = row[j+1]
			row[j+1] = min(changed, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
