package reedsolomon

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// A Word is some bytes as they were received, and what the detector doubts of them.
type Word struct {
	Bytes  []byte
	Doubts []Doubt // the likeliest first
	Risk   float64 // the chance that a byte is wrong in a way that no Doubt foresees
}

// A Doubt is a few bits that may all be wrong together.
type Doubt struct {
	At     int     // the index of the first byte that would change
	Flips  uint64  // what would change in it, in the lowest byte, and in those after it
	Metric float64 // the natural logarithm of the odds against it
}

// SortDoubts puts the likeliest first.
func SortDoubts(doubts []Doubt) {
	slices.SortFunc(doubts, func(a, b Doubt) int { return cmp.Compare(a.Metric, b.Metric) })
}

// Chance is that of the bits' being wrong.
func (d Doubt) Chance() float64 { return 1 / (1 + math.Exp(d.Metric)) }

// Changes yields the index of each byte that would change, and the bits that would.
func (d Doubt) Changes() iter.Seq2[int, byte] {
	return func(yield func(int, byte) bool) {
		for i, flips := d.At, d.Flips; flips != 0; i, flips = i+1, flips>>8 {
			if byte(flips) != 0 && !yield(i, byte(flips)) {
				return
			}
		}
	}
}

func (d Doubt) flip(word []byte) {
	for i, flips := range d.Changes() {
		word[i] ^= flips
	}
}

// Differences counts the bytes in which a codeword is not the word.
func (w Word) Differences(codeword []byte) (count int) {
	for i, value := range w.Bytes {
		if value != codeword[i] {
			count++
		}
	}
	return count
}

// syndromesOf is what a Doubt would add to the syndromes of a word of some length.
func (c Code) syndromesOf(d Doubt, length int) (syndromes polynomial) {
	for i, flips := range d.Changes() {
		c.addSyndromes(&syndromes, flips, c.power(i, length))
	}
	return syndromes
}
