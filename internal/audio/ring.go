package audio

// A ring is a bounded queue of samples between a card's thread and ours.
type ring struct {
	samples       []float32
	first, length int
}

// put queues as many samples as fit, and says how many.
func (r *ring) put(samples []float32) int {
	samples = samples[:min(len(samples), len(r.samples)-r.length)]
	n := copy(r.samples[(r.first+r.length)%len(r.samples):], samples)
	copy(r.samples, samples[n:])
	r.length += len(samples)
	return len(samples)
}

// take fills samples as far as it can, and says how far.
func (r *ring) take(samples []float32) int {
	samples = samples[:min(len(samples), r.length)]
	n := copy(samples, r.samples[r.first:])
	copy(samples[n:], r.samples)
	r.first, r.length = (r.first+len(samples))%len(r.samples), r.length-len(samples)
	return len(samples)
}

// A beat tells a waiting goroutine that the card has called, without ever
// holding up the card.
type beat chan struct{}

func newBeat() beat { return make(beat, 1) }

func (b beat) send() {
	select {
	case b <- struct{}{}:
	default:
	}
}

// heard reports whether there was a beat since the last one taken.
func (b beat) heard() bool {
	select {
	case <-b:
		return true
	default:
		return false
	}
}
