package station

// IsBusy reports whether something that the writer has asked for is still waiting
// or being sent. Asked before [Status]'s Keyed, the two leave no gap in an over.
func (w *Writer) IsBusy() bool {
	q := w.radio.queue
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return w.unfinished > 0
}
