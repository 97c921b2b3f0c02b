package cw

import (
	"slices"

	"markspace/internal/dsp"
)

// Quantiles keep the latest values of a stream in order of size.
type quantiles struct {
	latest dsp.History[float32]
	sorted []float32
}

func newQuantiles(length int) quantiles {
	return quantiles{dsp.NewHistory[float32](length), make([]float32, 0, length)}
}

func (q *quantiles) push(value float32) {
	if oldest := q.latest.Push(value); len(q.sorted) == cap(q.sorted) {
		at, _ := slices.BinarySearch(q.sorted, oldest)
		q.sorted = slices.Delete(q.sorted, at, at+1)
	}
	at, _ := slices.BinarySearch(q.sorted, value)
	q.sorted = slices.Insert(q.sorted, at, value)
}

// values returns those kept, oldest first.
func (q *quantiles) values() []float32 { return q.latest.Values()[cap(q.sorted)-len(q.sorted):] }

// least returns, in order, the given share of the values.
func (q *quantiles) least(share float64) []float32 {
	return q.sorted[:int(share*float64(len(q.sorted)))]
}
