package spots

import (
	"strings"

	"markspace/modem"
)

const (
	cleanCopy, fairCopy, poorCopy = 3, 2, 1

	enough = 2 * cleanCopy
)

// confirm reports whether a call has been copied often and well enough, beyond
// the best of the spellings like it, to rule out the same garble each time.
func (ws words) confirm(call string) bool {
	weights, rival := map[string]int{}, 0
	for at, w := range ws {
		if areAlike(w.text, call) {
			weights[w.text] += ws.weigh(at)
			if w.text != call && w.form != notACall {
				rival = max(rival, weights[w.text])
			}
		}
	}
	need := enough
	if formOf(call) == rareCall {
		need += cleanCopy
	}
	return weights[call]-rival >= need
}

func (ws words) weigh(at int) int {
	w := ws[at]
	switch {
	case w.confidence < 0.5:
		return poorCopy
	case w.confidence < 0.9 || w.mode == modem.CW && w.weakestSNR < 5:
		return fairCopy
	}
	return cleanCopy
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
