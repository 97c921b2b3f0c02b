package reedsolomon

import (
	"cmp"
	"math"
	"slices"
)

const (
	// certainOdds end the search for a likelier codeword.
	certainOdds = 1e12
	// doubtfulTries are about as many as luck is given on a doubtful word, here and as the
	// detector reads it again and again.
	doubtfulTries = 100
)

// Decode fills codeword with the likeliest that it finds for a word. It returns the odds
// against noise's giving as good a one, which are zero if it finds none.
//
// An erasure costs half the parity that an error does. So it erases the most doubtful bytes,
// in growing numbers (Forney, "Generalized Minimum Distance Decoding", 1966).
func (c Code) Decode(codeword []byte, w Word) (odds float64) {
	syndromes := c.syndromes(w.Bytes)
	doubtful := w.appendDoubtful(make([]int, 0, MaxBytes))
	trial := make([]byte, len(w.Bytes), MaxBytes)
	for erased := 0; erased < c.Parity && erased <= len(doubtful) && odds < certainOdds; erased++ {
		copy(trial, w.Bytes)
		errors, ok := c.correct(trial, &syndromes, doubtful[:erased])
		if !ok {
			continue
		}
		trialOdds := c.oddsAgainstLuck(len(trial), erased, errors)
		if erased > 0 || len(doubtful) > c.Parity {
			trialOdds /= doubtfulTries
		}
		if trialOdds > odds {
			odds = trialOdds
			copy(codeword, trial)
		}
	}
	if odds < certainOdds {
		if trialOdds := c.eraseDoubts(trial, w, &syndromes) / doubtfulTries; trialOdds > odds {
			odds = trialOdds
			copy(codeword, trial)
		}
	}
	return odds
}

// appendDoubtful appends the indexes of the bytes that are doubted, the most doubtful first.
func (w Word) appendDoubtful(indexes []int) []int {
	var chances [MaxBytes]float64
	for _, doubt := range w.Doubts {
		for i := range doubt.Changes() {
			if chances[i] == 0 {
				indexes = append(indexes, i)
			}
			chances[i] += doubt.Chance()
		}
	}
	slices.SortStableFunc(indexes, func(a, b int) int { return cmp.Compare(chances[b], chances[a]) })
	return indexes
}

// oddsAgainstLuck are those against a random word's lying so near a codeword: the values
// of the parity that is left, over the ways to have so many errors.
func (c Code) oddsAgainstLuck(length, erased, errors int) float64 {
	odds := math.Pow(256, float64(c.Parity-erased))
	for i := range errors {
		odds /= 255 * float64(length-erased-i) / float64(i+1)
	}
	return odds
}
