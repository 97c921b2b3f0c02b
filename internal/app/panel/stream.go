package panel

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"markspace/internal/base/notice"
)

const (
	maxViewers = 64

	// beat is the time between display updates.
	beat = 50 * time.Millisecond
	// beatsPerStatus gives five status reports a second, which also shows the
	// page that the link is alive.
	beatsPerStatus = 4
)

// stream sends server-sent events: the recent traffic and messages, then all
// that follow, the status, any signals, the settings when they change, and displays if asked for.
func (f *face) stream(w http.ResponseWriter, r *http.Request) {
	select {
	case f.panel.viewers <- struct{}{}:
		defer func() { <-f.panel.viewers }()
	default:
		refuse(w, http.StatusServiceUnavailable, fmt.Sprintf("the limit of %d open pages is reached; close one", maxViewers))
		return
	}
	viewer := viewer{face: f, wantsDisplays: r.URL.Query().Has("displays"), wantsModes: r.URL.Query().Has("modes")}
	if viewer.wantsDisplays {
		defer f.displays.open()()
	}

	w.Header().Set("Content-Type", "text/event-stream")
	connection := http.NewResponseController(w)
	ticker := time.NewTicker(beat)
	defer ticker.Stop()
	for {
		err := connection.SetWriteDeadline(time.Now().Add(requestPatience))
		if err == nil {
			_, err = w.Write(viewer.news())
		}
		if err != nil || connection.Flush() != nil {
			return
		}
		select {
		case <-ticker.C:
		case <-r.Context().Done():
			return
		}
	}
}

// A viewer remembers what one stream has been told.
type viewer struct {
	*face
	wantsDisplays, wantsModes bool

	beats      int
	nextEntry  uint64
	nextNotice int
	settings   []byte
	out        bytes.Buffer
}

// news is one beat's worth of events.
func (v *viewer) news() []byte {
	v.out.Reset()
	if v.wantsModes && v.settings == nil {
		v.add("modes", encode(listOfModes()))
	}
	if v.beats%beatsPerStatus == 0 {
		if settings := encode(valuesOf(v.radio.Settings())); !bytes.Equal(settings, v.settings) {
			v.settings = settings
			v.add("settings", settings)
		}
		v.add("status", encode(v.status()))
		if band := v.radio.Status().Band; band != nil {
			v.add("signals", encode(signalsOf(band)))
		}
	}
	v.beats = (v.beats + 1) % beatsPerStatus

	var entries []entry
	entries, v.nextEntry = v.journal.since(v.nextEntry)
	for _, entry := range entries {
		v.add(entry.kind, entry.json)
	}
	var notices []notice.Notice
	notices, v.nextNotice = v.panel.Notices.Since(v.nextNotice)
	for _, notice := range notices {
		v.add("notice", encode(messageOf(notice)))
	}
	if v.wantsDisplays {
		v.add("displays", v.displays.latest())
	}
	return v.out.Bytes()
}

func (v *viewer) add(kind string, data []byte) {
	fmt.Fprintf(&v.out, "event: %s\ndata: %s\n\n", kind, data)
}

func encode(object any) []byte {
	encoded, _ := json.Marshal(object) // our objects hold only finite numbers, so it cannot fail
	return encoded
}
