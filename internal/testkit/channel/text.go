package channel

import (
	"math/rand/v2"
	"strings"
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
	distances := make([]int, len(copied)+1)
	for j := range distances {
		distances[j] = j
	}
	for i := range len(sent) {
		diagonal := distances[0]
		distances[0]++
		for j := range len(copied) {
			if sent[i] != copied[j] {
				diagonal++
			}
			diagonal, distances[j+1] = distances[j+1], min(diagonal, distances[j]+1, distances[j+1]+1)
		}
	}
	return 100 * float64(distances[len(copied)]) / float64(len(sent))
}
