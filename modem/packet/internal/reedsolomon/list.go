package reedsolomon

import (
	"math"
	"math/bits"
)

const (
	// listDoubts are tried in every combination. One in 17 of those gives a codeword of 15 bytes.
	listDoubts = 11
	// burstShare of the errors that nobody foresaw reach into a second byte.
	burstShare = 0.01
	// shortOdds say how much more often a few wrong bits make a false codeword than random bytes
	// would. Many codewords differ in only four bits.
	shortOdds = 40
)

// List is for a code with two bytes of parity, which is too weak to name one codeword. It
// tries the combinations of the likeliest doubts, and mends one more byte in each (Chase,
// "A Class of Algorithms for Decoding Block Codes with Channel Measurement Information", 1972).
//
// It fills codeword with each that it finds, and calls found with the chance that the
// detector gives it. It returns that of all the codewords that it has missed.
func (c Code) List(codeword []byte, w Word, found func(chance float64)) (missed float64) {
	tried, length := w.Doubts[:min(len(w.Doubts), listDoubts)], len(w.Bytes)
	unforeseen := w.Risk * float64(length)
	for _, doubt := range w.Doubts[len(tried):] {
		unforeseen += doubt.Chance()
	}
	var changes [listDoubts]struct {
		first, second byte // syndromes
		odds          float64
	}
	chance := 1.0
	for i, doubt := range tried {
		syndromes := c.syndromesOf(doubt, length)
		changes[i].first, changes[i].second, changes[i].odds = syndromes[0], syndromes[1], math.Exp(-doubt.Metric)
		chance *= 1 - doubt.Chance()
	}

	copy(codeword, w.Bytes)
	syndromes := c.syndromes(codeword)
	first, second := syndromes[0], syndromes[1]
	for step := uint(1); ; step++ {
		if first == 0 && second == 0 {
			found(chance)
		} else if index, flips, ok := c.singleError(first, second, length); ok {
			codeword[index] ^= flips
			found(chance * unforeseen / float64(length) * shareOfErrors(flips))
			codeword[index] ^= flips
		}

		// In a Gray code each combination differs from the last by one doubt.
		i := bits.TrailingZeros(step)
		if i == len(tried) {
			return unforeseen * (burstShare + shortOdds*unforeseen) / (256 * 256)
		}
		tried[i].flip(codeword)
		change := &changes[i]
		first, second, chance, change.odds = first^change.first, second^change.second, chance*change.odds, 1/change.odds
	}
}

// singleError finds the one wrong byte that would give two syndromes.
func (c Code) singleError(first, second byte, length int) (index int, flips byte, ok bool) {
	if first == 0 || second == 0 {
		return 0, 0, false
	}
	power := int(logarithms[divide(second, first)])
	return length - 1 - power, scale(first, (MaxBytes-power)*c.FirstRoot%MaxBytes), power < length
}

// shareOfErrors is the share of wrong bytes that are wrong in just these bits. About
// half have one bit wrong, or two side by side.
func shareOfErrors(flips byte) float64 {
	const short, long = 8 + 7, 255 - 8 - 7
	if flips>>bits.TrailingZeros8(flips) <= 0b11 {
		return 0.5 / short
	}
	return 0.5 / long
}
