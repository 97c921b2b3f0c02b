package cw

// A movingSum adds up the latest values of a stream. It never subtracts, so a
// loud sound leaves no rounding error behind to bury a faint one. The stream is
// cut into blocks, and the window is the tail of one and the head of the next.
type movingSum[T float32 | complex64] struct {
	block []T // the values of the block under way, then the sums of the last one's tails
	count int
	head  T
}

func newMovingSum[T float32 | complex64](length int) movingSum[T] {
	return movingSum[T]{block: make([]T, length)}
}

// push takes a value and returns the sum.
func (m *movingSum[T]) push(value T) T {
	m.block[m.count] = value
	m.head += value
	if m.count++; m.count < len(m.block) {
		return m.head + m.block[m.count]
	}
	for i := len(m.block) - 2; i >= 0; i-- {
		m.block[i] += m.block[i+1]
	}
	m.count, m.head = 0, 0
	return m.block[0]
}
