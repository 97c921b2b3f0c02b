package cw

import (
	"slices"

	"markspace/internal/dsp"
)

// A ranking keeps the latest values of a stream in order of size.
type ranking struct {
	latest dsp.History[float32]
	sorted []float32
}

func newRanking(length int) ranking {
	return ranking{dsp.NewHistory[float32](length), make([]float32, 0, length)}
}

func (r *ranking) push(value float32) {
	if oldest := r.latest.Push(value); len(r.sorted) == cap(r.sorted) {
		at, _ := slices.BinarySearch(r.sorted, oldest)
		r.sorted = slices.Delete(r.sorted, at, at+1)
	}
	at, _ := slices.BinarySearch(r.sorted, value)
	r.sorted = slices.Insert(r.sorted, at, value)
}

// least returns, in order, the given share of the values.
func (r *ranking) least(share float64) []float32 { return r.sorted[:int(share*float64(len(r.sorted)))] }
