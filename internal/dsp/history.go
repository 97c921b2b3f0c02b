package dsp

// A History keeps the latest values of a stream, and starts full of zeros.
// It stores each value twice, so that they always lie in order in one slice.
type History[T any] struct {
	twice  []T
	oldest int
}

// NewHistory makes a History of the given length.
func NewHistory[T any](length int) History[T] {
	return History[T]{twice: make([]T, 2*length)}
}

// Push adds a value and returns the one that it displaces, which makes a
// History a delay line too.
func (h *History[T]) Push(value T) (displaced T) {
	length := len(h.twice) / 2
	displaced = h.twice[h.oldest]
	h.twice[h.oldest], h.twice[h.oldest+length] = value, value
	if h.oldest++; h.oldest == length {
		h.oldest = 0
	}
	return displaced
}

// Values returns what is kept, oldest first, to be read before the next Push.
func (h *History[T]) Values() []T { return h.twice[h.oldest : h.oldest+len(h.twice)/2] }

// Ago returns the value that was pushed age steps before the latest.
func (h *History[T]) Ago(age int) T { return h.twice[h.oldest+len(h.twice)/2-1-age] }

// Weigh sums complex samples, each times its real tap: one output of a filter.
func Weigh(samples []complex64, taps []float32) (sum complex64) {
	for i, tap := range taps {
		sum += Scale(samples[i], tap)
	}
	return sum
}
