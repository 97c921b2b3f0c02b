package fmafsk

import (
	"math"
	"testing"

	"markspace/internal/testkit/channel"
)

func TestVectorMultiplyEqualsThePlainOne(t *testing.T) {
	random := channel.Seeded(1)
	for _, rows := range []int{1, 2, 7, 32, 48} {
		b, input := make(bank, rows), make([]float32, rows)
		for row := range b {
			input[row] = float32(random.NormFloat64())
			for column := range columns {
				b[row][column] = float32(random.NormFloat64())
			}
		}
		var got, want [columns]float32
		b.multiply(&got, input)
		b.multiplyPlain(&want, input)
		for column := range columns {
			if math.Abs(float64(got[column]-want[column])) > 1e-4 {
				t.Errorf("%d rows, column %d: %g, want %g", rows, column, got[column], want[column])
			}
		}
	}
}
