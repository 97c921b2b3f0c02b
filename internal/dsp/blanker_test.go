package dsp

import (
	"math"
	"slices"
	"testing"
)

const blankerRate = 48_000

func blankInBlocks(samples []complex64, size int) (blanked []complex64) {
	blanker := NewNoiseBlanker(blankerRate)
	for block := range slices.Chunk(append(slices.Clone(samples), 0), size) {
		blanked = append(blanked, blanker.Blank(block)...)
	}
	return blanked[1:]
}

func TestBlankerTakesImpulsesAndNothingElse(t *testing.T) {
	want := slices.Repeat([]complex64{1, 1i, -1, -1i}, 250)
	heard := slices.Clone(want)
	for at, impulse := range map[int]float64{100: 4, 300: 1e9, 500: math.NaN(), 700: math.Inf(1)} {
		heard[at] = complex(float32(impulse), 0)
		clear(want[at-1 : at+2])
	}
	for _, size := range []int{1, 7, 100, 2000} {
		if got := blankInBlocks(heard, size); !slices.Equal(got, want) {
			t.Errorf("in blocks of %d: got %v", size, got)
		}
	}
}

func TestBlankerLetsANewSignalThrough(t *testing.T) {
	const start, mostLost = 1000, blankerRate*longestImpulseSeconds + 1
	for _, before := range []complex64{0, 1e-3} {
		heard := slices.Concat(slices.Repeat([]complex64{before}, start), slices.Repeat([]complex64{1}, 1000))
		if got := blankInBlocks(heard, 64); !slices.Equal(got[start+mostLost:], heard[start+mostLost:]) {
			t.Errorf("after a level of %v: got %v", before, got[start:])
		}
	}
}
