package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSampleKernelsMatchTheirPlainTwins(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for length := range 100 {
		data, got, want := make([]byte, 2*length+1), make([]float32, length), make([]float32, length)
		_, _ = random.Read(data) // it never fails
		FromInt16(got, data[1:])
		fromInt16Plain(want, data[1:])
		if !slices.Equal(got, want) || math.Float32bits(Peak(got)) != peakBitsPlain(want) {
			t.Fatalf("length %d: got %v with peak %g, want %v", length, got, Peak(got), want)
		}
	}
	extremes := make([]float32, 2)
	if FromInt16(extremes, []byte{0x00, 0x80, 0x00, 0x40}); extremes[0] != -1 || extremes[1] != 0.5 || Peak(extremes) != 1 {
		t.Errorf("full scale and half of it read as %v", extremes)
	}
}
