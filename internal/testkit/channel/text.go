package channel

import (
	"math/rand/v2"
	"strings"

	"markspace/internal/base/levenshtein"
)

// Groups returns at least count characters in random groups of letters or of
// figures, which no knowledge of language can help to decode.
func Groups(random *rand.Rand, count int) string {
	const figureShare = 0.2
	var text []byte
	for len(text) <= count {
		pool := "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
		if random.Float64() < figureShare {
			pool = "0123456789"
		}
		for range 3 + random.IntN(4) {
			text = append(text, pool[random.IntN(len(pool))])
		}
		text = append(text, ' ')
	}
	return string(text[:len(text)-1])
}

// ErrorPercent is the character error rate of a copy: the edit distance as a
// share of what was sent, with runs of white space counted as one space.
func ErrorPercent(sent, copied string) float64 {
	sent, copied = strings.Join(strings.Fields(sent), " "), strings.Join(strings.Fields(copied), " ")
	return 100 * float64(levenshtein.Distance(sent, copied)) / float64(len(sent))
}
