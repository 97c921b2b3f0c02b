package station

import "time"

// WriterPause is how long a writer must have had nothing to send before what it
// sends next counts as new. It is as long as the radio idles after the last
// key, and far longer than the gaps within one stream of a pty, socket or cable.
const WriterPause = textIdle

// A Writer is one source of things to send, such as a client. Its requests form
// runs, which a WriterPause parts. Abort ends the runs that are under way: the
// rest of each is refused, since it may have been waiting all along in a
// program's or the kernel's buffers, and would key the radio again at once.
type Writer struct {
	radio  *Radio
	relays bool

	// The queue's mutex guards these.
	unfinished int       // requests that are queued, on the air or waiting for room
	lastBusy   time.Time // when it last asked for something, or saw it finished
	runAborts  int       // the queue's count of aborts when the run began
}

// NewWriter makes a Writer, which needs no closing.
func (r *Radio) NewWriter() *Writer { return &Writer{radio: r} }

// NewRelayWriter makes a digipeater's Writer, whose frames take the first clear moment.
// So all digipeaters send a frame at once, and it takes the channel once and not for each.
func (r *Radio) NewRelayWriter() *Writer { return &Writer{radio: r, relays: true} }

// Abort unkeys the radio's rig now, whichever radio has keyed it, and drops all
// that is waiting for it. Writers that were sending are refused until they pause.
func (r *Radio) Abort() {
	if r.sender == nil {
		r.abort(nil)
		return
	}
	for _, radio := range r.sender.Rig.radios {
		radio.abort(nil)
	}
}

// AbortOwn is Abort for one radio, at its writer's own request. All that it wrote
// earlier has then arrived, so it need not pause.
func (w *Writer) AbortOwn() { w.radio.abort(w) }

func (r *Radio) abort(spared *Writer) {
	message, wasKeyed := "sending is stopped", r.sender != nil && r.sender.keyed.Load()
	if wasKeyed {
		message += " and the transmission cut short"
	}
	if dropped := r.queue.abort(spared); !dropped.empty() {
		r.log.Warn(message + "; dropped " + dropped.String())
	} else if wasKeyed {
		r.log.Info(message)
	}
}

// Aborts counts the calls of Abort and AbortOwn so far.
func (r *Radio) Aborts() int {
	r.queue.mutex.Lock()
	defer r.queue.mutex.Unlock()
	return r.queue.aborts
}

// IsBusy reports whether something that the writer has asked for is still waiting
// or being sent. Asked before [Status]'s Keyed, the two leave no gap in an over.
func (w *Writer) IsBusy() bool {
	q := w.radio.queue
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return w.unfinished > 0
}

// NoteBusy says that the writer has not paused, though it queues nothing now.
func (w *Writer) NoteBusy() {
	q := w.radio.queue
	q.mutex.Lock()
	defer q.mutex.Unlock()
	w.noteBusy(time.Now())
}

// ExpectMore is for a writer that has something which it cannot queue yet.
// Until done is called it has not paused, and the end of the input does not
// stop the station.
func (w *Writer) ExpectMore() (done func()) {
	q := w.radio.queue
	q.heldBack.Add(1)
	q.mutex.Lock()
	defer q.mutex.Unlock()
	w.noteBusy(time.Now())
	w.unfinished++
	return func() {
		w.finishOne()
		q.heldBack.Add(-1)
	}
}

// noteBusy begins a new run if the writer has paused. The caller holds the queue's mutex.
func (w *Writer) noteBusy(now time.Time) {
	if w.unfinished == 0 && now.Sub(w.lastBusy) >= WriterPause {
		w.runAborts = w.radio.queue.aborts
	}
	w.lastBusy = now
}

func (w *Writer) finishOne() {
	q := w.radio.queue
	q.mutex.Lock()
	defer q.mutex.Unlock()
	w.unfinished--
	w.lastBusy = time.Now()
}
