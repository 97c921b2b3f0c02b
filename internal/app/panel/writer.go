package panel

import (
	"sync"
	"time"

	"markspace/internal/station"
)

// streamRequests in a row, with no pause between them, come from a program.
const streamRequests = 3

// writers tells the station who is sending, which HTTP does not. A person may
// press Stop and send again at once, so each request is a new writer; but a
// program's stream of requests is one, and Stop holds until it pauses.
type writers struct {
	mutex   sync.Mutex
	current *station.Writer
	inARow  int
	last    time.Time
}

func (w *writers) forRequest(radio *station.Radio) *station.Writer {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if time.Since(w.last) >= station.WriterPause {
		w.inARow = 0
	}
	if w.inARow, w.last = w.inARow+1, time.Now(); w.inARow <= streamRequests {
		w.current = radio.NewWriter()
	}
	return w.current
}
