package reedsolomon

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// vectorBits is the parity of the usual code, and of the only one that eraseDoubts takes.
const vectorBits = 128

// A vector is so many bits, which are added by exclusive or.
type vector [2]uint64

func (v vector) plus(w vector) vector { return vector{v[0] ^ w[0], v[1] ^ w[1]} }
func (v vector) has(bit int) bool     { return v[bit/64]>>(bit%64)&1 == 1 }

func (v vector) lowest() int {
	if v[0] != 0 {
		return bits.TrailingZeros64(v[0])
	}
	return 64 + bits.TrailingZeros64(v[1])
}

// A sum is some of the doubts, and what together they would add to the syndromes.
type sum struct{ doubts, syndromes vector }

func (s sum) plus(t sum) sum { return sum{s.doubts.plus(t.doubts), s.syndromes.plus(t.syndromes)} }

func vectorOf(syndromes *polynomial) vector {
	return vector{binary.LittleEndian.Uint64(syndromes[:]), binary.LittleEndian.Uint64(syndromes[8:])}
}

// eraseDoubts erases doubts and not bytes. Each then costs one bit of parity, and not eight for
// every byte that it touches. The syndromes are linear in the bits, so Gaussian elimination
// finds the doubts that explain them, unless there is an error that none foresaw.
//
// It fills codeword and returns the odds against luck, or returns zero.
func (c Code) eraseDoubts(codeword []byte, w Word, syndromes *polynomial) (odds float64) {
	var basis [vectorBits]sum // by the lowest bit of their syndromes
	reduce := func(s sum) sum {
		for s.syndromes != (vector{}) && basis[s.syndromes.lowest()] != (sum{}) {
			s = s.plus(basis[s.syndromes.lowest()])
		}
		return s
	}
	unexplained := sum{syndromes: vectorOf(syndromes)}
	for i, doubt := range w.Doubts[:min(len(w.Doubts), vectorBits)] {
		added := c.syndromesOf(doubt, len(w.Bytes))
		one := sum{syndromes: vectorOf(&added)}
		one.doubts[i/64] = 1 << (i % 64)
		if one = reduce(one); one.syndromes != (vector{}) {
			basis[one.syndromes.lowest()] = one
		}
		if unexplained = reduce(unexplained); unexplained.syndromes != (vector{}) {
			continue
		}
		copy(codeword, w.Bytes)
		for j, erased := range w.Doubts[:i+1] {
			if unexplained.doubts.has(j) {
				erased.flip(codeword)
			}
		}
		return math.Pow(2, float64(vectorBits-i-1))
	}
	return 0
}
