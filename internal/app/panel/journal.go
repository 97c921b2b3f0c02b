package panel

import (
	"sync"
	"time"

	"markspace/internal/app/report"
	"markspace/internal/ax25"
	"markspace/internal/station"
	"markspace/internal/station/printer"
)

// journalLength is how much traffic a page gets when it opens, and how far one
// may fall behind: five minutes of RTTY, or hours of APRS.
const journalLength = 2000

// A journal keeps a radio's latest traffic, each entry under a rising number.
type journal struct {
	printer printer.Printer // of the one goroutine that enters events

	mutex   sync.Mutex
	entries [journalLength]entry // entry number n is at n % journalLength
	next    uint64
}

// An entry is a character or a frame, as the event stream sends it.
type entry struct {
	kind string // "text" or "frame"
	json []byte
}

// traffic is what the stream adds to an object of --format json.
type traffic struct {
	Clock time.Time `json:"clock"`
	Sent  bool      `json:"sent"`
}

type textEntry struct {
	report.CharObject
	traffic
}

type frameEntry struct {
	report.FrameObject
	traffic
	telling
	Dump string `json:"dump"`
}

func (j *journal) enter(event station.Event) {
	stamp := traffic{Clock: clockOf(time.Now()), Sent: event.Sent}
	if event.Frame != nil {
		object := report.ObjectOfFrame(event.Radio, *event.Frame)
		j.add("frame", frameEntry{object, stamp, tell(event.Frame.Data, object.APRS), ax25.Dump(event.Frame.Data)})
	} else if text := j.printer.Char(nil, *event.Char); len(text) > 0 {
		j.add("text", textEntry{report.ObjectOfChar(event.Radio, *event.Char, string(text)), stamp})
	}
}

func (j *journal) add(kind string, object any) {
	encoded := encode(object)
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.entries[j.next%journalLength] = entry{kind, encoded}
	j.next++
}

// since returns the entries from number first on, as far as they are still
// kept, and the number of the one that will follow them.
func (j *journal) since(first uint64) (entries []entry, next uint64) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	for number := max(first, j.next-min(j.next, journalLength)); number < j.next; number++ {
		entries = append(entries, j.entries[number%journalLength])
	}
	return entries, j.next
}
