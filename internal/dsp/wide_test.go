package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestByteKernelMatchesItsPlainTwin(t *testing.T) {
	data := make([]byte, 300)
	for i := range data {
		data[i] = byte(37 * i) // every value, in a mixed order
	}
	for length := range len(data) {
		for _, flip := range []byte{0, 0x80} {
			got, want := make([]float32, length), make([]float32, length)
			fromBytes(got, data[1:], flip)
			fromBytesPlain(want, data[1:], flip)
			if !slices.Equal(got, want) {
				t.Fatalf("length %d, flip %#x: got %v, want %v", length, flip, got, want)
			}
		}
	}
	unsigned, signed := make([]float32, 3), make([]float32, 3)
	FromUint8(unsigned, []byte{0, 128, 192})
	FromInt8(signed, []byte{0x80, 0, 64})
	if want := []float32{-1, 0, 0.5}; !slices.Equal(unsigned, want) || !slices.Equal(signed, want) {
		t.Errorf("read %v and %v, want %v", unsigned, signed, want)
	}
}

func TestFoldKernelMatchesItsPlainTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	noise := func(length int) []float32 {
		values := make([]float32, length)
		for i := range values {
			values[i] = 2*random.Float32() - 1
		}
		return values
	}
	for period := DotLanes; period <= 14*DotLanes; period += DotLanes {
		for pieces := 1; pieces <= 9; pieces++ {
			samples, taps := noise(period*pieces + 1)[1:], noise(period*pieces)
			got, want := noise(period+1), noise(period)
			want = append(want, got[period]) // which must stay as it is
			fold(got[:period], samples, taps)
			foldPlain(want[:period], samples, taps)
			if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-5 }) {
				t.Fatalf("%d pieces of %d: got %v, want %v", pieces, period, got, want)
			}
		}
	}
}
