package dsp

import (
	"slices"
	"testing"
)

func TestHistoryKeepsTheLatestValuesInOrder(t *testing.T) {
	history := NewHistory[int](3)
	for value := 1; value <= 10; value++ {
		displaced := history.Push(value)
		want := []int{max(0, value-2), value - 1, value}
		if displaced != max(0, value-3) || !slices.Equal(history.Values(), want) || history.Ago(1) != value-1 {
			t.Fatalf("after %d: displaced %d, kept %v, one ago %d", value, displaced, history.Values(), history.Ago(1))
		}
	}
}

func TestWeighSumsTheProducts(t *testing.T) {
	if got := Weigh([]complex64{1, 2i, 3}, []float32{4, 5, -1}); got != 1+10i {
		t.Errorf("got %v, want 1+10i", got)
	}
}
