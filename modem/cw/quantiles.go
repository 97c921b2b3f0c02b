package cw

import (
	"math"

	"markspace/internal/dsp"
)

// Quantiles keep the latest values of a stream, none of them negative, in order of size.
type quantiles struct {
	latest dsp.History[float32]
	sorted []float32
}

func newQuantiles(length int) quantiles {
	return quantiles{dsp.NewHistory[float32](length), make([]float32, 0, length)}
}

func (q *quantiles) push(value float32) {
	oldest := q.latest.Push(value)
	if len(q.sorted) < cap(q.sorted) {
		oldest = math.MaxFloat32
		q.sorted = append(q.sorted, oldest)
	}
	// Only the values between the one that leaves and the one that comes have to move.
	from, to := q.placesOf(oldest, value)
	if to > from {
		to--
		copy(q.sorted[from:to], q.sorted[from+1:])
	} else {
		copy(q.sorted[to+1:], q.sorted[to:from])
	}
	q.sorted[to] = value
}

// placesOf counts the values under each of two, by binary search. The processor
// cannot foresee its branches, so a mask takes their place.
func (q *quantiles) placesOf(a, b float32) (underA, underB int) {
	for left := len(q.sorted); left > 1; left -= left / 2 {
		half := left / 2
		underA += half & maskIfLess(q.sorted[underA+half], a)
		underB += half & maskIfLess(q.sorted[underB+half], b)
	}
	return underA + 1&maskIfLess(q.sorted[underA], a), underB + 1&maskIfLess(q.sorted[underB], b)
}

// maskIfLess has all bits set if a < b, or else none. Numbers that are not negative are in the order of their bits.
func maskIfLess(a, b float32) int { return (int(math.Float32bits(a)) - int(math.Float32bits(b))) >> 31 }

// values returns those kept, oldest first.
func (q *quantiles) values() []float32 { return q.latest.Values()[cap(q.sorted)-len(q.sorted):] }

// least returns, in order, the given share of the values.
func (q *quantiles) least(share float64) []float32 {
	return q.sorted[:int(share*float64(len(q.sorted)))]
}
