package reedsolomon

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

func randomCodeword(random *rand.Rand, c Code, dataBytes int) []byte {
	data := make([]byte, dataBytes)
	for i := range data {
		data[i] = byte(random.Uint32())
	}
	return c.AppendParity(data, data)
}

// spoil makes errors, and then erasures, which are errors that a doubt points at but gets wrong.
func spoil(random *rand.Rand, codeword []byte, errors, erasures int) Word {
	w := Word{Bytes: bytes.Clone(codeword)}
	for n, i := range random.Perm(len(codeword))[:errors+erasures] {
		if w.Bytes[i] ^= byte(2 + random.IntN(254)); n >= errors {
			w.Doubts = append(w.Doubts, Doubt{At: i, Flips: 1})
		}
	}
	return w
}

func TestAnErasureCostsHalfAsMuchAsAnError(t *testing.T) {
	for _, c := range []Code{{Parity: 6}, {Parity: 16}, {Parity: 16, FirstRoot: 1, Zeros: 111}, {Parity: 64, FirstRoot: 1}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, uint64(c.Parity)))
			for errors := range c.Parity/2 + 1 {
				sent := randomCodeword(random, c, MaxBytes-c.Parity-c.Zeros)
				w, got := spoil(random, sent, errors, max(0, c.Parity-2*errors-2)), make([]byte, len(sent))
				if odds := c.Decode(got, w); odds == 0 || !bytes.Equal(got, sent) {
					t.Errorf("%d errors and %d erasures were not mended; odds %g", errors, len(w.Doubts), odds)
				}
			}
		})
	}
}

func TestDoubtsThatAreRightCostOneBitEach(t *testing.T) {
	for _, parity := range []int{16, 32, 64} {
		c, random := Code{Parity: parity}, rand.New(rand.NewPCG(2, 2))
		sent := randomCodeword(random, c, 190)
		w := Word{Bytes: bytes.Clone(sent)}
		for i, at := range random.Perm(8 * (len(sent) - 1))[:8*parity-28] {
			doubt := Doubt{At: at / 8, Flips: 0b11 << (at % 8)}
			if w.Doubts = append(w.Doubts, doubt); i%2 == 0 {
				doubt.flip(w.Bytes)
			}
		}
		got := make([]byte, len(sent))
		if odds := c.Decode(got, w); odds < 1e6 || !bytes.Equal(got, sent) {
			t.Errorf("%d wrong bytes were not mended with %d of parity; odds %g", w.Differences(sent), parity, odds)
		}
	}
}

func TestNoiseIsNoLuckierThanTheOddsSay(t *testing.T) {
	const trials, odds = 3000, 10
	c, random := Code{Parity: 16}, rand.New(rand.NewPCG(3, 3))
	lucky := 0
	for range trials {
		sent := randomCodeword(random, c, 40)
		if c.Decode(make([]byte, len(sent)), spoil(random, sent, 30, 20)) >= odds {
			lucky++
		}
	}
	if lucky > trials/odds/doubtfulTries*2 {
		t.Errorf("%d of %d hopeless words had odds of %d", lucky, trials, odds)
	}
}

func TestTheListHoldsWhatDoubtsAndOneMoreByteExplain(t *testing.T) {
	c, random := Code{Parity: 2}, rand.New(rand.NewPCG(4, 4))
	for range 100 {
		sent := randomCodeword(random, c, 13)
		w := spoil(random, sent, 1, 0)
		for i := range 6 {
			doubt := Doubt{At: 2 * i, Flips: 3 << random.IntN(12), Metric: 2}
			if w.Doubts, w.Risk = append(w.Doubts, doubt), 0.01; i < 3 {
				doubt.flip(w.Bytes)
			}
		}
		got, chances := make([]byte, len(sent)), 0.0
		c.List(got, w, func(chance float64) {
			if c.syndromes(got) != (polynomial{}) {
				t.Fatalf("%x is no codeword", got)
			}
			if bytes.Equal(got, sent) {
				chances += chance
			}
		})
		if chances == 0 {
			t.Fatalf("%x is not listed for %x", sent, w.Bytes)
		}
	}
}
