package reedsolomon

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A vector has a bit for each bit of a code's parity: 16, 32 or 64 bytes. Vectors are added by exclusive or.
type vector interface {
	[2]uint64 | [4]uint64 | [8]uint64
}

// lowest is the index of the lowest bit that is set, or -1.
func lowest[V vector](v V) int {
	for i := range len(v) {
		if v[i] != 0 {
			return 64*i + bits.TrailingZeros64(v[i])
		}
	}
	return -1
}

// A sum is some of the doubts, and what together they would add to the syndromes.
type sum[V vector] struct{ doubts, syndromes V }

func (s *sum[V]) add(t *sum[V]) {
	for i := range len(s.doubts) {
		s.doubts[i] ^= t.doubts[i]
		s.syndromes[i] ^= t.syndromes[i]
	}
}

func sumOf[V vector](syndromes *polynomial) (s sum[V]) {
	for i := range len(s.syndromes) {
		s.syndromes[i] = binary.LittleEndian.Uint64(syndromes[8*i:])
	}
	return s
}

// eraseDoubts erases doubts and not bytes. Each then costs one bit of parity, and not eight for
// every byte that it touches. The syndromes are linear in the bits, so Gaussian elimination
// finds the doubts that explain them, unless there is an error that none foresaw.
//
// It fills codeword and returns the odds against luck, or returns zero.
func (c Code) eraseDoubts(codeword []byte, w Word, syndromes *polynomial) (odds float64) {
	switch c.Parity {
	case 16:
		return eliminate(c, codeword, w, syndromes, make([]sum[[2]uint64], 128))
	case 32:
		return eliminate(c, codeword, w, syndromes, make([]sum[[4]uint64], 256))
	case 64:
		return eliminate(c, codeword, w, syndromes, make([]sum[[8]uint64], 512))
	}
	return 0 // too little parity to spare any
}

// eliminate keeps its basis by the lowest bit of each sum's syndromes.
func eliminate[V vector](c Code, codeword []byte, w Word, syndromes *polynomial, basis []sum[V]) (odds float64) {
	// reduce returns the lowest bit of the syndromes that the basis cannot explain, or -1.
	reduce := func(s *sum[V]) int {
		for {
			bit := lowest(s.syndromes)
			if bit < 0 || basis[bit] == (sum[V]{}) {
				return bit
			}
			s.add(&basis[bit])
		}
	}
	unexplained := sumOf[V](syndromes)
	for i, doubt := range w.Doubts[:min(len(w.Doubts), len(basis))] {
		added := c.syndromesOf(doubt, len(w.Bytes))
		one := sumOf[V](&added)
		one.doubts[i/64] = 1 << (i % 64)
		if bit := reduce(&one); bit >= 0 {
			basis[bit] = one
		}
		if reduce(&unexplained) >= 0 {
			continue
		}
		copy(codeword, w.Bytes)
		for j, erased := range w.Doubts[:i+1] {
			if unexplained.doubts[j/64]>>(j%64)&1 == 1 {
				erased.flip(codeword)
			}
		}
		return math.Pow(2, float64(len(basis)-i-1))
	}
	return 0
}
