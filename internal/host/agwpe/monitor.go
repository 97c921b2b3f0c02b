package agwpe

import (
	"fmt"
	"strings"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station"
)

// Event shows a frame to a client that monitors.
func (s *session) Event(now time.Time, event station.Event) {
	if event.Frame == nil || !s.raw && !s.monitor || !ax25.Deliverable(*event.Frame) {
		return
	}
	frame, err := s.exchange.Radios()[event.Radio].Links.Parse(event.Frame.Data)
	heard := message{port: byte(event.Radio), from: frame.From.String(), to: frame.To.String()}
	if s.raw && !event.Sent {
		heard.kind, heard.data = kindRaw, append([]byte{heard.port << 4}, event.Frame.Data...) // after a KISS command byte
		s.out.Send(heard.bytes())
	}
	if s.monitor && err == nil {
		heard.kind, heard.pid, heard.data = monitorKind(frame, event.Sent), frame.PID, describe(event.Radio, frame, now)
		s.out.Send(heard.bytes())
	}
}

func monitorKind(frame ax25.Frame, sent bool) byte {
	switch {
	case sent:
		return kindSent
	case frame.Kind == ax25.UI:
		return kindHeardUI
	case frame.Kind == ax25.I:
		return kindHeardData
	}
	return kindHeardControl
}

// describe writes a frame as AGWPE does. Programs find the data by its length
// and the first CR, so it follows untouched:
//
//	1:Fm N0CALL To APRS Via WIDE1-1* <UI pid=F0 Len=3 >[12:00:00]
func describe(port int, frame ax25.Frame, now time.Time) []byte {
	route := fmt.Sprintf(" %d:Fm %s To %s", port+1, frame.From, frame.To)
	if _, path, hasPath := strings.Cut(frame.Route(), ","); hasPath {
		route += " Via " + path
	}
	clock := now.Format(time.TimeOnly)
	if !frame.Kind.HasData() {
		return text("%s <%s >[%s]\r", route, frame.Summary(), clock)
	}
	return text("%s <%s pid=%02X Len=%d >[%s]\r%s\r", route, frame.Summary(), frame.PID, len(frame.Info), clock, frame.Info)
}
